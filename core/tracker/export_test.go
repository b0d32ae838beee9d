package tracker

// Pure rules that have tests of their own.
var CheckLabels = checkLabels
