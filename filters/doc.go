// Package filters has one program in each subdirectory. The tests here run the
// built programs as a user would.
package filters
