// Package cluster runs clusters of real servers on loopback, and kills, pauses and cuts off their nodes.
package cluster
