"""Many visitors against one server on loopback."""

import asyncio
import random
from statistics import median

import psutil

from ppa_core import PPPA, Lasso, solve
from tests.browser import live

from .measure import report
from .visitor import Reply, visitor

VISITORS, MOVES, PAUSE = 30, 8, 5.0
Moves = list[tuple[int, float, Reply]]  # seed, σ and the reply


async def student(server: live.Server, seed: int, together: asyncio.Barrier, pause: float = PAUSE) -> Moves:
    """Each has a problem of their own, and moves at their own moment of the period."""
    dice, moves, clock = random.Random(seed), [], asyncio.get_running_loop().time
    async with visitor(server, f"seed={seed}") as me:
        await me.move()
        await together.wait()
        start = clock() + dice.uniform(0, pause)
        for number in range(MOVES):
            await asyncio.sleep(start + number * pause - clock())
            sigma = round(dice.uniform(0.75, 1.5), 5)
            moves.append((seed, sigma, await me.move(sigma=sigma)))
    return moves


async def group(server: live.Server, seeds: range, pause: float = PAUSE) -> Moves:
    together = asyncio.Barrier(len(seeds))
    return [
        move for moves in await asyncio.gather(*(student(server, s, together, pause) for s in seeds)) for move in moves
    ]


async def waits(server: live.Server) -> None:
    alone = [move for seed in (100, 101) for move in await group(server, range(seed, seed + 1), 0.5)]
    crowd = await group(server, range(VISITORS))
    lone, many = (median(reply.whole for _, _, reply in moves) for moves in (alone, crowd))
    report(
        f"median wait of {VISITORS} visitors over a lone one's",
        many / lone,
        f"{many:.3f} s against {lone:.3f} s",
        at_most=3,
    )
    problems = [Lasso.generate(seed=seed) for seed in range(VISITORS)]
    wrong = sum(reply.iterations != solve(problems[seed], PPPA(sigma)).iterations for seed, sigma, reply in crowd)
    report("results that are not the visitor's own", wrong, f"of {len(crowd)} moves", at_most=0)
    lone = median(reply.verdict for _, _, reply in alone)
    async with (
        visitor(server, "table=2&quick=false", "paper") as table,
        visitor(server, "rows=2000&features=26000") as large,
    ):
        await table.move()
        heavy = [asyncio.create_task(job) for job in (table.move("paper_2"), large.move())]
        verdicts = [reply.verdict for _, _, reply in await group(server, range(200, 203), 1)]
        for task in heavy:
            task.cancel()
    detail = f"{median(verdicts):.3f} s (worst {max(verdicts):.2f} s) against {lone:.3f} s"
    report("verdict beside Table 2 and 2000×26000, over alone", median(verdicts) / lone, detail)
    await asyncio.sleep(3)
    report("cores in use 3 s after those tabs close", psutil.Process(server.process.pid).cpu_percent(1) / 100, "")


async def memory(server: live.Server) -> None:
    process, sizes = psutil.Process(server.process.pid), {}
    async with visitor(server) as me:
        await me.move()
        await me.move(**{"panel Problem": True})
        for move in range(1, 1501):
            await me.move(sigma=0.8 + move / 1e4, seed=move // 20)
            sizes[move] = process.memory_info().rss / 1e6
    detail = ", ".join(f"{sizes[move]:.0f} MB at {move}" for move in (1, 500, 1000, 1500)) + "; a new problem every 20"
    report("memory after 1,500 moves over that after 1,000", sizes[1500] / sizes[1000], detail)


def main() -> None:
    for measure in (waits, memory):
        with live.server() as server:
            asyncio.run(measure(server))
            report("tracebacks in the server's log", server.log().count("Traceback"), "", at_most=0)
