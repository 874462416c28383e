# shellcheck shell=bash
# Sourced by fetch-corpus: the public corpora that it knows.

# corpus_files prints a line for each file: the corpus, the file's name here, its
# SHA-256 as published, that after unpacking, and its path at the mirror.
corpus_files() {
  cat <<'END'
multi30k train.de 726e39b2fa9eb9ffb6dc763fb35a179f80fae06ffc5d28b6ace5faa883de28a6 2c2b73fd2b548fbcde3a875e0a78d6ee94d498bfdee6bd3eae3945779e9ddf72 multi30k/dataset/a3d2e0d26b56f3846f66a952536ffed4e401d05a/data/task1/raw/train.de.gz
multi30k train.en d79cfa999dd4c51d2cb42499b6796d5a882c3a8a961923c25a898c90f8bbd56f 460a15fbd157e34a7a9957ee388c1ca247fe47af3ef25fb50442af6c274e0fc6 multi30k/dataset/a3d2e0d26b56f3846f66a952536ffed4e401d05a/data/task1/raw/train.en.gz
multi30k dev.de f0cba2f995189cf5770f29a8a9a537a3ad3f51657ad873405082ff6863a5e75a 660e09eb7e1da2f856ea13ee5ad3cf6d36b3d5b0b733c857e94c5747a3dfc660 multi30k/dataset/a3d2e0d26b56f3846f66a952536ffed4e401d05a/data/task1/raw/val.de.gz
multi30k dev.en 14f7d25ddd868909a9213e361768460edcacdd6ab9d1e77b92560dc10c10dc28 1f2a23d992769b5b3d209b0a10dd0b77c08cceb1f20dfb97ed0aafa49d107227 multi30k/dataset/a3d2e0d26b56f3846f66a952536ffed4e401d05a/data/task1/raw/val.en.gz
multi30k test.de 9204244e408ccb38d2a55cfcd344df15005fc42a07a6e55ca6c52b6ababb8cc8 4be6b5b3236b79c25475c6bb829800a7ce559e9ba7a1f6c2394fe4d40be46d16 multi30k/dataset/a3d2e0d26b56f3846f66a952536ffed4e401d05a/data/task1/raw/test_2016_flickr.de.gz
multi30k test.en 611d361c6334bc7246101d48097c13cf5c4413c5befc793cc629934359d532d9 399a4382932c1aadd3ceb9bef1008d388a64c76d4ae4e9d4728c6f4301cac182 multi30k/dataset/a3d2e0d26b56f3846f66a952536ffed4e401d05a/data/task1/raw/test_2016_flickr.en.gz
tanaka train.ja fc81a1434349ec98a449d7ae9cd2530057f689637684ecfed3501ea6a8a07ecc fc81a1434349ec98a449d7ae9cd2530057f689637684ecfed3501ea6a8a07ecc odashi/small_parallel_enja/312408a11c5fbcbc09443bebb18121f7efdcd61e/train.ja
tanaka train.en 148b05dcd28638fe20ee84f2b1127001c80982be352007dda241fb759adadc76 148b05dcd28638fe20ee84f2b1127001c80982be352007dda241fb759adadc76 odashi/small_parallel_enja/312408a11c5fbcbc09443bebb18121f7efdcd61e/train.en
tanaka dev.ja cd534f56b8639dc130f86a365e5ec0aa70042000bdd740a622fbbf8b6be4acca cd534f56b8639dc130f86a365e5ec0aa70042000bdd740a622fbbf8b6be4acca odashi/small_parallel_enja/312408a11c5fbcbc09443bebb18121f7efdcd61e/dev.ja
tanaka dev.en 04a2673449770657fd5e3b963cb856be3130923212b6db8ac7eaeef18f06c041 04a2673449770657fd5e3b963cb856be3130923212b6db8ac7eaeef18f06c041 odashi/small_parallel_enja/312408a11c5fbcbc09443bebb18121f7efdcd61e/dev.en
tanaka test.ja d37dc460a81b064e4106c8913eb11fa300da05cf3f58a7a5bbfec7e20947ddef d37dc460a81b064e4106c8913eb11fa300da05cf3f58a7a5bbfec7e20947ddef odashi/small_parallel_enja/312408a11c5fbcbc09443bebb18121f7efdcd61e/test.ja
tanaka test.en 45edb380749ec2b49cca7618fc5a7595fc9f791180672ba466b90c873a4aa8bf 45edb380749ec2b49cca7618fc5a7595fc9f791180672ba466b90c873a4aa8bf odashi/small_parallel_enja/312408a11c5fbcbc09443bebb18121f7efdcd61e/test.en
END
}

# describe_corpus NAME sets CREDIT, and TRAIN_FLAGS for pipelines/train. It fails
# for an unknown name.
# shellcheck disable=SC2034 # fetch-corpus reads both
describe_corpus() {
  case $1 in
  multi30k)
    CREDIT="Multi30k (Elliott, Frank, Sima'an and Specia 2016), from multi30k/dataset; for non-commercial research."
    TRAIN_FLAGS="--source-lang de --target-lang en"
    ;;
  tanaka)
    CREDIT="The Tanaka Corpus, as prepared in odashi/small_parallel_enja."
    TRAIN_FLAGS="--source-lang ja --target-lang en --tokenized"
    ;;
  *) return 1 ;;
  esac
}
