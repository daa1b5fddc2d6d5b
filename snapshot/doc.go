// Package snapshot keeps an engine's spaces in a data folder: a commit log and
// Arrow checkpoints for each, recovery from them, and backups.
//
// The root file lists the spaces. A space's manifest names its last checkpoint's
// files and the log that follows. Both are replaced whole, by a rename, and a file
// that neither names is garbage. So a crash at any moment leaves a checkpoint,
// and a log of every commit acknowledged since. Spaces share nothing but the
// root file. docs/storage-format.md describes each file.
//
// The node of a cluster has a [NodeFolder] instead, with a [ReplicaFolder] for
// the checkpoints of each space. Package cluster keeps their logs.
//
// Invariants, verified by Open and Check:
//   - every file that is named exists, with its checksum;
//   - a log's records are numbered without gaps from the one that the manifest gives;
//   - a record is bad or missing only if no later one says that it had been synced.
package snapshot
