package agentrun

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
)

const testKey = "guild_guild_secret"

func transcribed(writes ...string) *transcript {
	log := &transcript{key: []byte(testKey)}
	for _, output := range writes {
		_, _ = log.Write([]byte(output)) // It never fails.
	}
	return log
}

func TestTranscriptIsTheSameHoweverOutputIsCut(t *testing.T) {
	pieces := rapid.SampledFrom([]string{testKey, "guild_", "g", "secret", "é", "🎉", " ", "\n"})
	rapid.Check(t, func(t *rapid.T) {
		output := strings.Join(rapid.SliceOf(pieces).Draw(t, "pieces"), "") + "."
		var writes []string
		for rest := output; rest != ""; {
			cut := rapid.IntRange(1, min(len(rest), 20)).Draw(t, "cut")
			writes, rest = append(writes, rest[:cut]), rest[cut:]
		}
		log, want := transcribed(writes...), strings.ReplaceAll(output, testKey, "[run key]")+"\n"

		servicetest.WantEqual(t, log.endProcess(), want)
		servicetest.WantEqual(t, log.pending(), want)
	})
}

func TestTranscriptHoldsOnlyText(t *testing.T) {
	for output, want := range map[string]string{"": "", "a\xffb\x00\n": "a\uFFFDb\uFFFD\n", "cut \xe6\x97": "cut \uFFFD\n", "a guild_": "a guild_\n"} {
		log := transcribed(output)
		servicetest.WantEqual(t, log.endProcess(), want)
		servicetest.WantEqual(t, log.pending(), want)
	}
	servicetest.WantEqual(t, transcribed().masked("+"+testKey+"\xff"), "+[run key]\uFFFD")
	servicetest.WantEqual(t, new(transcript).masked("no key"), "no key")
}

func TestTranscriptPastItsCapKeepsOnlyNotesAndTheTail(t *testing.T) {
	log := transcribed(strings.Repeat("x", maxLogBytes-1))
	log.saved(log.pending())
	_, _ = log.Write([]byte("ab"))
	_, _ = log.Write([]byte("the end\n"))
	log.note("a note")

	servicetest.WantEqual(t, log.pending(), "a\n[guildhall] the log is full; further output is left out\n[guildhall] a note\n")
	servicetest.WantEqual(t, log.endProcess(), strings.Repeat("x", tailBytes-10)+"abthe end\n")
}
