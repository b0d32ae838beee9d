package main

import (
	"math/rand/v2"
	"strings"
)

const (
	titleWords       = 6
	descriptionWords = 30
	// rareWordTickets is how many tickets share each rare word, however many there are in all.
	rareWordTickets = 10
	vocabularySize  = 5000
)

var syllables = strings.Fields("ba de fi go hu ja ke li mo nu pa re si to vu wa xe yi zo qu")

// word returns the nth of an endless list of made-up words.
func word(n int) string {
	var spelled strings.Builder
	for n += len(syllables) * len(syllables); n > 0; n /= len(syllables) {
		spelled.WriteString(syllables[n%len(syllables)])
	}
	return spelled.String()
}

// rareWord returns the nth word beyond the vocabulary.
func rareWord(n int) string { return word(vocabularySize + n) }

// ticketText returns the nth ticket's text. Words follow Zipf's law, as prose does.
func ticketText(n int) (title, description string) {
	ranks := rand.NewZipf(rand.New(rand.NewPCG(uint64(n), 0)), 1.1, 1, vocabularySize-1) //nolint:gosec // It must repeat.
	words := make([]string, titleWords+descriptionWords)
	for i := range words {
		words[i] = word(int(ranks.Uint64())) //nolint:gosec // Below vocabularySize.
	}
	words[len(words)-1] = rareWord(n / rareWordTickets)
	return strings.Join(words[:titleWords], " "), strings.Join(words[titleWords:], " ")
}

// scatter maps successive numbers all over a range, so that no cache sees a pattern.
func scatter(n, size int) int { return n * 7919 % size }
