"""Runs the algorithm workload on igraph, for igraph.go.

Only the call of igraph is timed, not the making of rows from its result.
"""

import heapq
import json
import sys
import time
from collections.abc import Callable
from typing import TypeVar

import igraph

Result = TypeVar("Result")
Reply = tuple[list[str], int]


class Peer:
    def __init__(self) -> None:
        self.graph = igraph.Graph()
        self.vids: list[str] = []
        self.vid_order: Callable[[str], int | str] = str

    def load(self, path: str, vid_type: str) -> Reply:
        ids: dict[str, int] = {}
        edges: list[tuple[int, int]] = []
        with open(path, encoding="utf-8") as lines:
            for line in lines:
                src, dst, _ = line.split(",", 2)
                edges.append((ids.setdefault(src, len(ids)), ids.setdefault(dst, len(ids))))
        self.graph = igraph.Graph(len(ids), edges, directed=True)
        self.vids = list(ids)
        self.vid_order = int if vid_type == "int64" else str
        return [], 0

    def timed(self, compute: Callable[[igraph.Graph], Result]) -> tuple[Result, int]:
        # A graph remembers some of what has been computed on it, so each run has a fresh copy.
        graph = self.graph.copy()
        began = time.perf_counter_ns()
        result = compute(graph)
        return result, time.perf_counter_ns() - began

    def pagerank(self) -> Reply:
        scores, took = self.timed(lambda graph: graph.pagerank(damping=0.85))
        top = heapq.nlargest(100, zip(scores, self.vids))
        return [f"{vid}|{round(score * 1e6)}" for score, vid in top], took

    def components(self) -> Reply:
        # The base class gives the bare list of labels, without building a clustering object.
        labels, took = self.timed(lambda graph: igraph.GraphBase.connected_components(graph, "weak"))
        members: dict[int, list[str]] = {}
        for label, vid in zip(labels, self.vids):
            members.setdefault(label, []).append(vid)
        return [f"{min(vids, key=self.vid_order)}|{len(vids)}" for vids in members.values()], took


def main() -> None:
    peer = Peer()
    commands: dict[str, Callable[..., Reply]] = {"load": peer.load, "pagerank": peer.pagerank, "components": peer.components}
    for line in sys.stdin:
        name, *args = json.loads(line)
        rows, nanoseconds = commands[name](*args)
        print(json.dumps({"rows": rows, "nanoseconds": nanoseconds}), flush=True)


if __name__ == "__main__":
    main()
