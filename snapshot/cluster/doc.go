// Package cluster keeps an engine's spaces on several nodes, with hashicorp/raft.
//
// Each space has a Raft group, whose log is its commit log and whose snapshots
// are its checkpoints. Every node is in the group of the space "postgres". That
// log also orders the changes to the directory, which lists the nodes, the spaces
// and their placement. A node stores the newest directory that it has heard of,
// from the log or from a peer, and starts and stops groups to match.
//
// A leader does not wait for the log to tell it what a commit does: it has
// worked that out on its own memory, under locks that only it knows of. So its
// entries hold only on top of the state that they were made on, and a reign ties
// them to it. A new leader logs a claim, and takes writes once it has applied
// that and so all before it. Every later entry names the claim, and is void if
// another has come between. When a leader loses its majority, or cannot tell
// whether an entry was committed, it retires its replica with all its sessions,
// and goes on as a standby from what it had published. The log then decides.
//
// Invariants:
//   - a replica's published state is that of a prefix of the committed log;
//   - a reign has one proposal under way, and ends at the first that fails;
//   - a proposal that spans entries takes effect with its last, and no checkpoint falls within it;
//   - a node's identity lives in its folder, so one that has lost its log never votes as if it had it.
package cluster
