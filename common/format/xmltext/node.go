package xmltext

import (
	"encoding/xml"
	"errors"
	"slices"
)

// Node is an element with all that it holds, or a run of text, whose Name is empty.
type Node struct {
	Name       string // without its prefix
	Attributes []xml.Attr
	Children   []*Node
	Text       string
	// The start tag is [Start, InnerStart) and the end tag [InnerEnd, End), which
	// is empty for <tag/>. They are exact only in a document from Exact.
	Start, InnerStart, InnerEnd, End int
}

// Next gives the next start tag as a node without children, or nil at the next end
// tag. It passes over anything else.
func (d *Decoder) Next() (*Node, error) {
	for {
		start := d.Offset()
		switch token, err := d.Token(); element := token.(type) {
		case xml.StartElement:
			return &Node{Name: element.Name.Local, Attributes: element.Attr, Start: start, InnerStart: d.Offset()}, nil
		case xml.EndElement, nil:
			return nil, err
		}
	}
}

// Complete reads the children of a node that Next has just given.
func (d *Decoder) Complete(node *Node) error {
	const deepest = 100
	for open := []*Node{node}; len(open) > 0; {
		parent, start := open[len(open)-1], d.Offset()
		switch token, err := d.Token(); token := token.(type) {
		case nil:
			return err
		case xml.CharData:
			parent.Children = append(parent.Children, &Node{Text: string(token), Start: start, End: d.Offset()})
		case xml.StartElement:
			child := &Node{Name: token.Name.Local, Attributes: token.Attr, Start: start, InnerStart: d.Offset()}
			if parent.Children, open = append(parent.Children, child), append(open, child); len(open) > deepest {
				return d.Wrap(errors.New("elements are nested more than 100 deep; repair the file or export it again"))
			}
		case xml.EndElement:
			parent.InnerEnd, parent.End, open = start, d.Offset(), open[:len(open)-1]
		}
	}
	return nil
}

// Attribute is the value of the attribute with a name, under any prefix if none
// stands without one.
func (n *Node) Attribute(name string) (value string) {
	for _, a := range n.Attributes {
		if a.Name.Local == name && (a.Name.Space == "" || value == "") {
			value = a.Value
		}
	}
	return value
}

// Child is the first child with a name, or nil.
func (n *Node) Child(name string) *Node {
	if i := slices.IndexFunc(n.Children, func(c *Node) bool { return c.Name == name }); i >= 0 {
		return n.Children[i]
	}
	return nil
}

// Walk visits the nodes below n in order, and those below a node if visit returns true.
func (n *Node) Walk(visit func(*Node) bool) {
	for _, child := range n.Children {
		if visit(child) {
			child.Walk(visit)
		}
	}
}

// AllText is the text below a node, without any tags.
func (n *Node) AllText() string {
	var text []byte
	n.Walk(func(child *Node) bool {
		text = append(text, child.Text...)
		return true
	})
	return string(text)
}
