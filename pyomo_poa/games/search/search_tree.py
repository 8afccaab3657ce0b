"""The plan of an enumeration: which slot is filled at each depth, and which agents can be tested there.

The depth counts the slots that are filled. An agent is tested as soon as no later slot can touch its
resources, and neighbours are placed together to make that early.
"""

from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.number_types import Array

NO_AGENT = -1  # ends a list of agents to test, or stands for no twin
_LOOKAHEAD = 32  # agents among whom the next to be placed is chosen


class SearchTree(NamedTuple):
    """The plan of a search, the branch that it is on, and the scratch space in which the plan is made."""

    # The plan.
    agent_at: Array  # by depth, the agent whose slot is next
    slot_at: Array  # by depth, that slot
    first_to_test: Array  # by depth, the head of a linked list of the agents to test there
    next_to_test: Array  # by agent, the next one in its list
    max_further_welfare: Array  # by depth, the most that the remaining slots can add
    # The current branch.
    stable_mechanisms: Array  # by depth, a bit for each mechanism under which no agent so far would move
    welfare_so_far: Array  # by depth
    # Scratch space.
    agent_order: Array  # in which the agents are placed
    placed_uses: Array  # by resource, its occurrences in the options of the agents who are in the order
    pending_uses: Array  # and in those of the others
    depth_once_placed: Array  # by agent, the depth at which all its slots are filled
    depth_of_final_load: Array  # by resource


def empty_tree(*, agents: int, resources: int, slots: int) -> SearchTree:
    """Return a tree with room for any game of up to these sizes."""
    depths = slots + 1
    return SearchTree(
        agent_at=np.zeros(depths, np.int64),
        slot_at=np.zeros(depths, np.int64),
        first_to_test=np.zeros(depths, np.int64),
        next_to_test=np.zeros(agents, np.int64),
        max_further_welfare=np.zeros(depths),
        stable_mechanisms=np.zeros(depths, np.int64),
        welfare_so_far=np.zeros(depths),
        agent_order=np.zeros(agents, np.int64),
        placed_uses=np.zeros(resources, np.int64),
        pending_uses=np.zeros(resources, np.int64),
        depth_once_placed=np.zeros(agents, np.int64),
        depth_of_final_load=np.zeros(resources, np.int64),
    )


@kernel
def plan_search(arrays: GameArrays, tree: SearchTree, leaf_depth: int, max_increment: float) -> None:
    """Fill in the tree's plan. `max_increment` is the most by which one more agent raises w, or 0."""
    _order_agents(arrays, tree)
    _assign_depths(arrays, tree, leaf_depth, max_increment)
    _schedule_tests(arrays, tree, leaf_depth)


@kernel
def _order_agents(arrays: GameArrays, tree: SearchTree) -> None:
    """Order the agents greedily: next is the one whose resources are nearest to their final loads."""
    agent_count = len(arrays.first)
    order = tree.agent_order
    for r in range(len(arrays.values)):
        tree.placed_uses[r] = 0
        tree.pending_uses[r] = 0
    for agent in range(agent_count):
        order[agent] = agent
        start, end = _entries_of(arrays, agent)
        for entry in range(start, end):
            tree.pending_uses[arrays.members[entry]] += 1

    for turn in range(agent_count):
        closest = turn
        greatest_closeness = 0.0
        for candidate in range(turn, min(turn + _LOOKAHEAD, agent_count)):
            closeness = _closeness(arrays, tree, order[candidate])
            if closeness > greatest_closeness:
                closest = candidate
                greatest_closeness = closeness
        order[turn], order[closest] = order[closest], order[turn]

        start, end = _entries_of(arrays, order[turn])
        for entry in range(start, end):
            tree.placed_uses[arrays.members[entry]] += 1
            tree.pending_uses[arrays.members[entry]] -= 1


@kernel
def _closeness(arrays: GameArrays, tree: SearchTree, agent: int) -> float:
    """Return the sum, over an agent's resources, of their placed uses for each use that is pending."""
    closeness = 0.0
    start, end = _entries_of(arrays, agent)
    for entry in range(start, end):
        r = arrays.members[entry]
        closeness += tree.placed_uses[r] / tree.pending_uses[r]
    return closeness


@kernel
def _assign_depths(arrays: GameArrays, tree: SearchTree, leaf_depth: int, max_increment: float) -> None:
    """Give each slot its depth, from the leaves up, and bound the welfare that can be added below it."""
    for r in range(len(arrays.values)):
        tree.depth_of_final_load[r] = 0
    depth = leaf_depth
    tree.max_further_welfare[depth] = 0.0
    for turn in range(len(arrays.first) - 1, -1, -1):
        agent = tree.agent_order[turn]
        tree.depth_once_placed[agent] = depth

        max_option_value = 0.0
        for option in range(arrays.first[agent], arrays.last[agent]):
            option_value = 0.0
            for entry in range(arrays.starts[option], arrays.starts[option + 1]):
                r = arrays.members[entry]
                tree.depth_of_final_load[r] = max(tree.depth_of_final_load[r], depth)
                option_value += arrays.values[r]
            max_option_value = max(max_option_value, option_value)

        max_gain_of_slot = max_increment * max_option_value
        for slot in range(arrays.slots[agent + 1] - 1, arrays.slots[agent] - 1, -1):
            depth -= 1
            tree.agent_at[depth] = agent
            tree.slot_at[depth] = slot
            tree.max_further_welfare[depth] = tree.max_further_welfare[depth + 1] + max_gain_of_slot


@kernel
def _schedule_tests(arrays: GameArrays, tree: SearchTree, leaf_depth: int) -> None:
    """List each agent at the first depth at which it is placed and all its resources' loads are final."""
    for depth in range(leaf_depth + 1):
        tree.first_to_test[depth] = NO_AGENT
    for agent in range(len(arrays.first)):
        depth = tree.depth_once_placed[agent]
        start, end = _entries_of(arrays, agent)
        for entry in range(start, end):
            depth = max(depth, tree.depth_of_final_load[arrays.members[entry]])
        tree.next_to_test[agent] = tree.first_to_test[depth]
        tree.first_to_test[depth] = agent


@kernel
def _entries_of(arrays: GameArrays, agent: int) -> tuple[int, int]:
    """Return the start and the end of the stretch of `members` that holds all an agent's options."""
    return arrays.starts[arrays.first[agent]], arrays.starts[arrays.last[agent]]
