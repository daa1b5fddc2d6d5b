package exec

import "github.com/edgewire-db/edgewire/engine/limits"

// reservation is the room that one operator keeps within the memory limit. Its workers may share it.
type reservation = limits.Reservation

// slack is how many times its size a reservation is worth: the structure, and as much again.
const slack = 2
