package core

// Secret is a password or a token. It prints, logs and encodes as a mask; only
// [Secret.Reveal] or a conversion gives the text.
type Secret string

const secretMask = "********"

// Reveal returns the secret itself.
func (s Secret) Reveal() string { return string(s) }

// String returns a mask.
func (Secret) String() string { return secretMask }

// GoString returns a mask.
func (Secret) GoString() string { return secretMask }

// MarshalText returns a mask.
func (Secret) MarshalText() ([]byte, error) { return []byte(secretMask), nil }
