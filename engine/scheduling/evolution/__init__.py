"""The genetic search. A whole generation is one set of NumPy arrays, with a row for each schedule.

An individual is a schedule: a start and a mode for each activity. Its starts also serve as its genes, since sorting the
activities by them gives an activity list. Any numbers that are sorted in this way are called keys.

One generation is one call of `Evolution.advance`, in `population`:

1. Choose how many children to make. Until the population is full they are founders, which have no parents: their keys
   are late starts with noise, and their modes come from `mode_terms.priced_modes`. Founders skip steps 2 and 3.
2. Draw a father and a mother for each child, at random. Selection happens only in step 7.
3. Cross and mutate (`variation`). The child has its father's order, except in one window of time, where it has its
   mother's. Then a few activities are shifted earlier or later.
4. Decode the keys into schedules by serial schedule generation, for all children at once (`decoding`).
5. Justify: decode each child again in the other direction of time, which tends to close gaps. With several modes, this
   pass may also change an activity's mode, by the weights that `mode_terms` draws.
6. Offer the best feasible child to the incumbent.
7. Choose the survivors (`survival`) among the children, the population and any new best schedule from another search.
   Overdrawn budgets and missed dates are penalised, and a schedule that is too like a fitter one goes to the back.

A breeder does steps 2 to 5. `Evolution.make_breeder` takes the first of these that suits the problem:

| Breeder | Decoder | Problem |
|---|---|---|
| `windows.WindowBreeder` | `by_periods` | A classic one, with single modes and no dates |
| `breeders.ArrayBreeder` | `by_periods` | A classic one, with several modes or with dates |
| `breeders.ArrayBreeder` | `by_events` | Long durations, any type of link, changing capacities or many resources |
| `breeders.LoneBreeder` | `scheduling.decoder` | Any other, one schedule at a time |

A classic problem has short durations, level demands, constant capacities and finish-to-start links. The
`suits` functions of `by_periods`, `by_events` and `windows` have the exact conditions, with the limits on size.

The window breeder decodes only the window at first, for several trials, and completes the most promising. Where an
array decoder works with single modes, the founders and some later generations come from `packing_orders`, in place of
steps 3 and 4. It builds schedules that fill the resources tightly.

All of these read the problem from `tables`, which also defines `Schedules`. `words` packs the demands for several
resources into one machine word, and `period_masks` has the bit tricks on sets of periods. `partial` lets `by_periods`
go on from a schedule that is partly built.

A window is a span of time. In `variation` and `windows` it is the span in which a child follows its mother. In the
decoders it is the span that an activity searches for a place.

In docstrings, "by schedule and activity" gives an array's axes in order. A cell is a flat index into such an array:
`schedule * number of activities + activity`.
"""
