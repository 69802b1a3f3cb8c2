using Haplotint.Fragments;
using Haplotint.Graph;

namespace Haplotint.Coloring;

/// <summary>
/// Iterated local search. Single moves and tail exchanges lead to a local minimum. Then, again and again, a local
/// shake leaves it and single moves settle; the outcome stays unless it costs more.
/// </summary>
internal sealed class FullRefiner
{
    private const int LongestChain = 48;

    // Shakes are split in this many rounds, with tail exchanges between: those take a pass over the whole block.
    private const int Rounds = 4;

    // A block of this many fragments has so many places to shake that one round without a gain means no more.
    private const int HugeBlock = 50_000;

    // In an input that is small or all but clean, more shakes than this for each fragment find nothing new.
    private const int ShakesPerFragment = 30;

    private readonly ColorCounts coloring;
    private readonly FragmentSet fragments;
    private readonly SiteColumns columns;
    private readonly Adjacency conflicts;
    private readonly Rng rng;
    private readonly CancellationToken cancellation;
    private readonly Queue<int> unsettled = [];
    private readonly bool[] isUnsettled;
    private readonly List<int> changedSites = [];
    private readonly List<int> chain = [];
    private readonly Stack<(int Fragment, int Color)> journal = [];

    // Calls visited so far. A budget of work, unlike one of time, gives the same result on every machine.
    private long work;

    private FullRefiner(ColorCounts coloring, OverlapGraph graph, ulong seed, CancellationToken cancellation)
    {
        (this.coloring, this.cancellation) = (coloring, cancellation);
        (fragments, conflicts, rng) = (coloring.Fragments, graph.Conflicts, new Rng(seed));
        columns = new SiteColumns(fragments);
        isUnsettled = new bool[fragments.Count];
    }

    /// <summary>Lowers the cost of a coloring whose fragments are in order of first site, none empty.</summary>
    public static void Improve(
        ColorCounts coloring, OverlapGraph graph, double passes, ulong seed, CancellationToken cancellation)
    {
        var refiner = new FullRefiner(coloring, graph, seed, cancellation);
        refiner.Descend();
        for (int round = 0; round < Rounds && coloring.Cost > 0; round++)
        {
            long budget = (long)(passes / Rounds * coloring.Fragments.CallCount * coloring.ColorCount);
            if (refiner.Escape(budget))
                refiner.Descend();
            else if (coloring.Fragments.Count >= HugeBlock)
                break;
        }
    }

    private void Descend()
    {
        for (long before = long.MaxValue; coloring.Cost < before;)
        {
            before = coloring.Cost;
            for (int f = 0; f < fragments.Count; f++)
                Unsettle(f);
            Settle();
            journal.Clear();
            TailExchange.Improve(coloring, columns);
        }
    }

    /// <summary>Shakes until the work is spent. Tells whether the cost fell.</summary>
    private bool Escape(long budget)
    {
        long start = coloring.Cost, end = work + budget;
        coloring.ChangedSites = changedSites;
        for (long shakes = (long)ShakesPerFragment * fragments.Count / Rounds; shakes > 0 && work < end; shakes--)
        {
            long before = coloring.Cost;
            if (before == 0)
                break;
            Shake();
            Settle();
            while (journal.TryPop(out var move) && coloring.Cost > before)
                coloring.Move(move.Fragment, move.Color);
            journal.Clear();
            changedSites.Clear();
        }
        coloring.ChangedSites = null;
        return coloring.Cost < start;
    }

    private void Shake()
    {
        int fragment = Troubled(), own = coloring.Colors[fragment];
        int other = (own + 1 + rng.Next(coloring.ColorCount - 1)) % coloring.ColorCount;
        switch (rng.Next(4))
        {
            case 0:
                ExchangeChain(fragment, own, other);
                break;
            case 1:
                ExchangeStretch(fragment, own, other);
                break;
            case 2:
                Reseed(fragment, other);
                break;
            default:
                Overrule(fragment);
                break;
        }
    }

    /// <summary>A random fragment, most often one that disagrees with its color.</summary>
    private int Troubled()
    {
        int fragment = rng.Next(fragments.Count);
        for (int tries = 0; tries < 8 && coloring.Saving(fragment) == 0; tries++)
        {
            work += fragments[fragment].Length;
            fragment = rng.Next(fragments.Count);
        }
        return fragment;
    }

    /// <summary>A Kempe chain: exchanges two colors along the conflict edges between them.</summary>
    private void ExchangeChain(int start, int first, int second)
    {
        chain.Clear();
        chain.Add(start);
        Move(start, second);
        for (int i = 0; i < chain.Count; i++)
        {
            int color = coloring.Colors[chain[i]];
            work += conflicts[chain[i]].Length;
            foreach (int neighbor in conflicts[chain[i]])
            {
                if (chain.Count == LongestChain || coloring.Colors[neighbor] != color || isUnsettled[neighbor])
                    continue;
                chain.Add(neighbor);
                Move(neighbor, first + second - color);
            }
        }
    }

    /// <summary>Exchanges two colors for a run of fragments on one side of this one: two switches at once.</summary>
    private void ExchangeStretch(int fragment, int first, int second)
    {
        int length = 1 + rng.Next(4 * columns[fragments[fragment][0].Site].Length);
        int from = rng.Next(2) == 0 ? fragment : Math.Max(0, fragment + 1 - length);
        for (int f = from; f < Math.Min(from + length, fragments.Count); f++)
        {
            if (coloring.Colors[f] == first || coloring.Colors[f] == second)
                Move(f, first + second - coloring.Colors[f]);
        }
    }

    /// <summary>Clears a color at both ends of a fragment, and lets that fragment start it anew.</summary>
    private void Reseed(int fragment, int color)
    {
        foreach (int site in (ReadOnlySpan<int>)[fragments[fragment][0].Site, fragments[fragment][^1].Site])
        {
            foreach (var call in columns[site])
            {
                if (coloring.Colors[call.Fragment] == color)
                    Evict(call.Fragment);
            }
        }
        Move(fragment, color);
    }

    /// <summary>Lets a fragment have its way at one site: those of its color that disagree there must leave.</summary>
    private void Overrule(int fragment)
    {
        var calls = fragments[fragment];
        int start = rng.Next(calls.Length), color = coloring.Colors[fragment];
        for (int i = 0; i < calls.Length && journal.Count == 0; i++)
        {
            var (site, allele, _) = calls[(start + i) % calls.Length];
            work += columns[site].Length;
            foreach (var call in columns[site])
            {
                if (call.Allele != allele && coloring.Colors[call.Fragment] == color)
                    Evict(call.Fragment);
            }
        }
    }

    private void Evict(int fragment)
    {
        work += fragments[fragment].Length * coloring.ColorCount;
        Move(fragment, coloring.CheapestOther(fragment, long.MaxValue));
    }

    /// <summary>
    /// Makes improving single moves among the fragments that a change has touched, until none is left.
    /// </summary>
    private void Settle()
    {
        cancellation.ThrowIfCancellationRequested();
        // A shake's neighbors answer first. Its own fragments would only step back.
        int shaken = changedSites.Count > 0 ? unsettled.Count : 0;
        UnsettleChanged();
        for (int i = 0; i < shaken; i++)
            unsettled.Enqueue(unsettled.Dequeue());

        while (unsettled.TryDequeue(out int fragment))
        {
            long saving = coloring.Saving(fragment);
            work += fragments[fragment].Length * (saving == 0 ? 1 : 2);
            if (coloring.CheapestOther(fragment, saving) is >= 0 and int color)
            {
                Move(fragment, color);
                UnsettleChanged();
            }
            isUnsettled[fragment] = false;
        }
    }

    private void UnsettleChanged()
    {
        foreach (int site in changedSites)
        {
            work += columns[site].Length / 4;
            foreach (var call in columns[site])
                Unsettle(call.Fragment);
        }
        changedSites.Clear();
    }

    private void Move(int fragment, int color)
    {
        journal.Push((fragment, coloring.Colors[fragment]));
        work += 4 * fragments[fragment].Length;
        coloring.Move(fragment, color);
        Unsettle(fragment);
    }

    private void Unsettle(int fragment)
    {
        if (!isUnsettled[fragment])
            unsettled.Enqueue(fragment);
        isUnsettled[fragment] = true;
    }
}
