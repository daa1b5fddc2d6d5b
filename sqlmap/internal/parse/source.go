package parse

// source is the text given to the grammar, made of pieces of the client's text and insertions.
type source struct {
	original, text string
	pieces         []piece
}

type piece struct {
	start int // in text
	// origin is where a copied piece starts in the original, or where an inserted one belongs.
	origin   int
	inserted bool
}

func (s *source) copy(start, end int) {
	s.pieces = append(s.pieces, piece{len(s.text), start, false})
	s.text += s.original[start:end]
}

func (s *source) insert(text string, origin int) {
	s.pieces = append(s.pieces, piece{len(s.text), origin, true})
	s.text += text
}

// origin maps an offset in text to one in the original.
func (s *source) origin(offset int) (original int, inserted bool) {
	last := len(s.pieces) - 1
	for s.pieces[last].start > offset {
		last--
	}
	p := s.pieces[last]
	if p.inserted {
		return p.origin, true
	}
	return min(p.origin+offset-p.start, len(s.original)), false
}
