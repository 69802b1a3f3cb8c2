using System.Numerics;
using Haplotint.Fragments;

namespace Haplotint.Coloring;

/// <summary>
/// A beam search that colors fragments in order of first site, keeping the cheapest partial colorings.
/// </summary>
internal sealed class FragmentSweep
{
    private const int WidestBeam = 128;

    // Copying this many counts takes as long as pricing one call.
    private const int CountsCopiedPerCall = 32;

    // A cell holds the highest count, the allele that has it (from 1; 0 for none), then each allele's count.
    private const int Highest = 0, Leader = 1, Counts = 2;

    // A mismatch outweighs any number of cells opened. Among equal costs, fewer open cells leave more freedom.
    private const int MismatchShift = 16;

    private readonly FragmentSet fragments;
    private readonly int colorCount;
    private readonly int cellSize;
    private readonly int ringSites;
    private readonly int width;
    private readonly Stack<State> spare = [];
    private readonly HashSet<ulong> kept = [];
    private readonly Step[] steps;
    private readonly long[] costs;

    // For each state there ever was: where its parent stands in this list, and the color that it gave its fragment.
    private readonly List<int> trailParents = [];
    private readonly List<byte> trailColors = [];
    private List<State> beam = [];
    private List<State> next = [];

    // Sites from firstOpen up to endOpen can still gain calls; a state holds the counts of these alone, in a ring.
    private int firstOpen;
    private int endOpen;

    private FragmentSweep(FragmentSet fragments, int colorCount, double passes)
    {
        (this.fragments, this.colorCount) = (fragments, colorCount);
        cellSize = Counts + fragments.AlleleCount;
        long copied = 0;
        int widest = 1;
        for (int f = 0, end = 0; f < fragments.Count; f++)
        {
            end = Math.Max(end, fragments[f][^1].Site + 1);
            widest = Math.Max(widest, end - fragments[f][0].Site);
            copied += (long)(end - fragments[f][0].Site) * cellSize / CountsCopiedPerCall;
        }
        ringSites = (int)BitOperations.RoundUpToPowerOf2((uint)widest);
        width = (int)Math.Clamp(passes * fragments.CallCount / (fragments.CallCount + copied), 1, WidestBeam);
        steps = new Step[width * colorCount];
        costs = new long[steps.Length];
    }

    /// <param name="fragments">In order of first site, none empty.</param>
    /// <param name="colorCount">How many colors there are.</param>
    /// <param name="passes">The work allowed, in passes over the calls. It sets the beam's width.</param>
    /// <param name="cancellation">Stops the search.</param>
    public static int[] Run(FragmentSet fragments, int colorCount, double passes, CancellationToken cancellation)
    {
        var sweep = new FragmentSweep(fragments, colorCount, passes);
        sweep.beam.Add(sweep.NewState());
        for (int f = 0; f < fragments.Count; f++)
        {
            cancellation.ThrowIfCancellationRequested();
            sweep.Slide(fragments[f]);
            sweep.Advance(f, sweep.Select(sweep.Extend(f)));
        }

        var colors = new int[fragments.Count];
        for (int f = fragments.Count - 1, at = sweep.beam[0].Trail; f >= 0; f--, at = sweep.trailParents[at])
            colors[f] = sweep.trailColors[at];
        return colors;
    }

    /// <summary>Closes the sites before this fragment, which no later one can reach.</summary>
    private void Slide(ReadOnlySpan<Call> fragment)
    {
        for (; firstOpen < fragment[0].Site; firstOpen++)
        {
            foreach (var state in beam)
            {
                var row = state.Cells.AsSpan(Row(firstOpen), colorCount * cellSize);
                for (int color = 0; color < colorCount; color++)
                    state.Hashes[color] -= Key(firstOpen, row[color * cellSize + Leader]);
                row.Clear();
            }
        }
        endOpen = Math.Max(endOpen, fragment[^1].Site + 1);
    }

    /// <summary>Prices every color of the fragment in every state. Returns how many steps are worth a look.</summary>
    private int Extend(int fragment)
    {
        var calls = fragments[fragment];
        int copies = fragments.Copies(fragment), count = 0;
        long margin = Margin(calls, copies), limit = long.MaxValue;
        for (int parent = 0; parent < beam.Count; parent++)
        {
            var state = beam[parent];
            ulong whole = 0;
            foreach (ulong hash in state.Hashes)
                whole += Scramble(hash);
            for (int color = 0; color < colorCount; color++)
            {
                long cost = state.Cost;
                ulong hash = state.Hashes[color];
                for (int i = 0; i < calls.Length && cost <= limit; i++)
                {
                    var (site, allele, weight) = calls[i];
                    int at = Row(site) + color * cellSize, leader = state.Cells[at + Leader];
                    if (leader == allele + 1)
                        continue;
                    int behind = state.Cells[at + Highest] - state.Cells[at + Counts + allele];
                    cost += ((long)Math.Min(weight * copies, behind) << MismatchShift) + (leader == 0 ? 1 : 0);
                    if (weight * copies > behind)
                        hash += Key(site, allele + 1) - Key(site, leader);
                }
                if (cost > limit)
                    continue;
                limit = Math.Min(limit, cost + margin);
                costs[count] = cost;
                steps[count++] = new Step(parent, color, hash, whole - Scramble(state.Hashes[color]) + Scramble(hash));
            }
        }
        costs.AsSpan(0, count).Sort(steps.AsSpan(0, count));
        while (costs[count - 1] > limit)
            count--;
        return count;
    }

    /// <summary>How far behind the best a state may be and still win: about what noise can add to a fragment.</summary>
    private static long Margin(ReadOnlySpan<Call> calls, int copies)
    {
        double weight = 0;
        foreach (var call in calls)
            weight += call.Weight;
        return (long)((8 + Math.Sqrt(calls.Length) + copies) * weight / calls.Length) << MismatchShift;
    }

    /// <summary>
    /// Keeps the cheapest of the steps that lead to the same open haplotypes, in whatever order of colors.
    /// Otherwise the beam fills with colorings that differ only in fragments which fit two colors equally.
    /// </summary>
    private int Select(int count)
    {
        kept.Clear();
        int taken = 0;
        for (int i = 0; i < count && taken < width; i++)
        {
            if (!kept.Add(steps[i].Identity))
                continue;
            beam[steps[i].Parent].Children++;
            (steps[taken], costs[taken]) = (steps[i], costs[i]);
            taken++;
        }
        return taken;
    }

    private void Advance(int fragment, int count)
    {
        foreach (var state in beam)
        {
            if (state.Children > 0)
                continue;
            state.StaleFrom = firstOpen;
            spare.Push(state);
        }
        for (int i = 0; i < count; i++)
        {
            var (parent, color, hash, _) = steps[i];
            // The last child takes over its parent's counts, which saves most copies.
            var state = --beam[parent].Children == 0 ? beam[parent] : Copy(beam[parent]);
            foreach (var (site, allele, weight) in fragments[fragment])
            {
                var cell = state.Cells.AsSpan(Row(site) + color * cellSize, cellSize);
                if ((cell[Counts + allele] += weight * fragments.Copies(fragment)) > cell[Highest])
                    (cell[Highest], cell[Leader]) = (cell[Counts + allele], allele + 1);
            }
            trailParents.Add(state.Trail);
            trailColors.Add((byte)color);
            (state.Hashes[color], state.Cost, state.Trail) = (hash, costs[i], trailColors.Count - 1);
            next.Add(state);
        }
        (beam, next) = (next, beam);
        next.Clear();
    }

    private State Copy(State source)
    {
        var state = spare.Count > 0 ? spare.Pop() : NewState();
        // A spare state may hold counts of sites that have closed since it was put aside.
        for (int site = Math.Max(state.StaleFrom, firstOpen - ringSites); site < firstOpen; site++)
            state.Cells.AsSpan(Row(site), colorCount * cellSize).Clear();
        int from = Row(firstOpen), length = (endOpen - firstOpen) * colorCount * cellSize;
        int beforeWrap = Math.Min(length, source.Cells.Length - from);
        source.Cells.AsSpan(from, beforeWrap).CopyTo(state.Cells.AsSpan(from));
        source.Cells.AsSpan(0, length - beforeWrap).CopyTo(state.Cells);
        source.Hashes.CopyTo(state.Hashes, 0);
        state.Trail = source.Trail;
        return state;
    }

    private State NewState() => new(new int[checked(ringSites * colorCount * cellSize)], new ulong[colorCount]);

    private int Row(int site) => (site & (ringSites - 1)) * colorCount * cellSize;

    private static ulong Key(int site, int leader) => leader == 0 ? 0 : Scramble(((ulong)site << 8) + (ulong)leader);

    private static ulong Scramble(ulong value)
    {
        value *= 0x9E3779B97F4A7C15;
        return (value ^ (value >> 29)) * 0xBF58476D1CE4E5B9;
    }

    private readonly record struct Step(int Parent, int Color, ulong ColorHash, ulong Identity);

    private sealed record State(int[] Cells, ulong[] Hashes)
    {
        public long Cost { get; set; }

        public int Trail { get; set; } = -1;

        public int Children { get; set; }

        public int StaleFrom { get; set; }
    }
}
