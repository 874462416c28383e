package attention

import (
	"math"
	"math/rand/v2"
	"slices"

	"phrasepipe/common/sys/hugepages"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
)

// patience is after how many checks in a row without a gain training winds down.
const patience = 2

type trainer struct {
	*Model
	Options
	examples, heldOut []example
	random            *rand.Rand
	order             []int // what is left of this pass
}

// shard is a group of examples in one direction, with gradients of its own. Their
// sum is taken in a fixed order.
type shard struct {
	pass
	examples []*example
	batch    batch
	logs     []float64
}

// startBiases makes the first prediction each piece's frequency.
func (t *trainer) startBiases() {
	for l, tensor := range t.network.biases {
		first, _ := t.network.outputs(language(l))
		counts := make([]float64, tensor.cols)
		for _, e := range t.examples {
			counts[int(t.end())-first]++
			for _, p := range e.sides[l] {
				counts[int(p)-first]++
			}
		}
		for i, count := range counts {
			t.network.weights[tensor.offset+i] = float32(math.Log((count + 1) / float64(len(t.examples))))
		}
	}
}

// nextGroup overwrites dst with the next examples, in a new order on each pass.
func (t *trainer) nextGroup(dst []*example, pieces int) []*example {
	for dst = dst[:0]; pieces > 0; t.order = t.order[1:] {
		if len(t.order) == 0 {
			t.order = t.random.Perm(len(t.examples))
		}
		dst = append(dst, &t.examples[t.order[0]])
		pieces -= t.examples[t.order[0]].size()
	}
	return dst
}

// run leaves the network with the average of recent weights that did best on the held-out pairs.
func (t *trainer) run() error {
	n := t.network
	plan, optimizer := newPlan(n, t.examples, t.Minutes), newOptimizer(n, t.Threads)
	if plan.passes < 1 && t.Warn != nil {
		t.Warn("there is time to read only %.0f%% of the pairs; raise --minutes to use them all", math.Floor(100*plan.passes))
	}
	shards, gradients := make([]shard, 2*plan.groups), make([][]float32, 2*plan.groups)
	for i := range shards {
		gradients[i] = hugepages.Make[float32](len(n.weights))
		shards[i].pass = pass{network: n, gradients: gradients[i], noise: noise{random: rand.New(rand.NewPCG(t.Seed, uint64(i+1)))}}
	}
	averaged := newNetwork(n.shape)
	averaged.weights = optimizer.average
	best, bestLoss, failures := slices.Clone(n.weights), math.Inf(1), 0
	progress := stream.NewProgress("training", int64(plan.steps))
	defer progress.Finish()
	for step := 0; step < plan.end; {
		for check := plan.nextCheck(step); step < check; step++ {
			if err := t.learn(shards, plan, step); err != nil {
				return err
			}
			rate, decay := plan.rates(step)
			if err := optimizer.step(gradients, rate, decay); err != nil {
				return err
			}
			progress.Add(1)
		}
		losses, err := t.losses(averaged)
		if err != nil {
			return err
		}
		if loss := losses[0] + losses[1] + losses[2]; loss <= bestLoss {
			bestLoss, failures = loss, 0
			copy(best, averaged.weights)
		} else if failures++; failures == patience {
			plan.stopSoon(step)
		}
		if t.Checked != nil && len(t.heldOut) > 0 {
			t.Checked(Check{step, plan.steps, plan.passesAt(step), losses, failures == 0})
		}
	}
	n.weights = best
	n.prepare(false)
	return nil
}

// learn finds the gradients of the next batch.
func (t *trainer) learn(shards []shard, plan plan, step int) error {
	t.network.prepare(true)
	dropout := plan.dropout(step)
	pool := newMaskPool(t.random, dropout, t.network.width)
	for i := 0; i < len(shards); i += 2 {
		shards[i].examples = t.nextGroup(shards[i].examples, plan.groupPieces)
		shards[i+1].examples = shards[i].examples
	}
	return parallel.For(t.Threads, len(shards), func(_, i int) error {
		s := &shards[i]
		s.guidance = plan.guidance(step)
		s.noise.pieceRate, s.noise.pool = float32(0.7*dropout), pool
		s.batch.fill(t.end(), s.examples, language(i%2).other())
		s.logs = s.predict(s.logs[:0], &s.batch)
		s.backward()
		return nil
	})
}

// losses scores the held-out pairs. Without any, they are 0.
func (t *trainer) losses(n *network) (losses Scores, err error) {
	const groupSize = 16
	n.prepare(false)
	groups := slices.Collect(slices.Chunk(t.heldOut, groupSize))
	sums, counts := make([]Scores, 2*len(groups)), make([]Scores, 2*len(groups))
	workers := make([]shard, max(1, min(t.Threads, len(sums))))
	err = parallel.For(len(workers), len(sums), func(worker, i int) error {
		s := &workers[worker]
		s.network, s.examples = n, s.examples[:0]
		for j := range groups[i/2] {
			s.examples = append(s.examples, &groups[i/2][j])
		}
		s.batch.fill(t.end(), s.examples, language(i%2))
		s.logs = s.predict(s.logs[:0], &s.batch)
		for _, section := range s.batch.sections {
			for _, log := range s.logs[section.from:section.to] {
				sums[i][section.number] -= log
				counts[i][section.number]++
			}
		}
		return nil
	})
	for task := range losses {
		var count float64
		for i := range sums {
			losses[task], count = losses[task]+sums[i][task], count+counts[i][task]
		}
		losses[task] /= max(1, count)
	}
	return losses, err
}
