using Haplotint.Fragments;

namespace Haplotint.Graph;

/// <summary>Receives each pair of fragments that share a site.</summary>
internal interface IOverlapVisitor
{
    void Visit(int first, int second, Overlap overlap);
}

/// <summary>Finds the pairs of fragments that share a site, by a sweep along the sites.</summary>
internal sealed class OverlapSweep
{
    // A fragment is cut into pieces at longer gaps, so that distant mates are not compared with all between them.
    private const int LongestGap = 32;

    private readonly PackedFragments packed;
    private readonly Piece[] pieces;

    // For each piece, how many of the pieces after it start inside it.
    private readonly int[] partners;

    public OverlapSweep(FragmentSet set)
    {
        packed = new PackedFragments(set);
        var found = new List<Piece>(set.Count);
        for (int f = 0; f < set.Count; f++)
        {
            var calls = set[f];
            for (int from = 0, to = 1; to <= calls.Length; to++)
            {
                if (to < calls.Length && calls[to].Site - calls[to - 1].Site <= LongestGap)
                    continue;
                found.Add(new Piece(f, calls[from].Site, calls[to - 1].Site));
                from = to;
            }
        }

        var (order, starts) = CountingSort.Of(found.Count, set.SiteCount, i => found[i].First);
        pieces = Array.ConvertAll(order, i => found[i]);
        partners = new int[pieces.Length];
        for (int i = 0; i < pieces.Length; i++)
            Candidates += partners[i] = starts[pieces[i].Last + 1] - i - 1;
    }

    /// <summary>How many comparisons a whole sweep makes.</summary>
    public long Candidates { get; }

    /// <summary>Visits each pair once; or, past so many comparisons, an even sample of them.</summary>
    /// <param name="visitor">Receives the pairs.</param>
    /// <param name="budget">The most comparisons to make.</param>
    /// <param name="part">Which part of the pairs to visit, from 0.</param>
    /// <param name="parts">In how many parts they are cut.</param>
    /// <param name="cancellation">Stops the sweep.</param>
    public void Run<TVisitor>(
        ref TVisitor visitor, long budget, int part = 0, int parts = 1, CancellationToken cancellation = default)
        where TVisitor : struct, IOverlapVisitor
    {
        int most = Candidates <= budget ? int.MaxValue : (int)Math.Max(1, budget / pieces.Length);
        int end = (int)((part + 1L) * pieces.Length / parts);
        for (int i = (int)((long)part * pieces.Length / parts); i < end; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            var piece = pieces[i];
            int stride = partners[i] <= most ? 1 : (partners[i] + most - 1) / most;
            // The offset differs by piece; a fixed one would join only pieces whose ranks share a remainder.
            int offset = stride == 1 ? 0 : (int)(Rng.Derive(0, i) % (ulong)stride);
            for (int j = i + 1 + offset; j <= i + partners[i]; j += stride)
            {
                var other = pieces[j];
                var overlap = packed.Compare(piece.Fragment, other.Fragment);
                // Two fragments may meet in several pieces: the pair counts where its first shared site lies.
                if (overlap.FirstSite >= other.First && overlap.FirstSite <= Math.Min(piece.Last, other.Last))
                    visitor.Visit(piece.Fragment, other.Fragment, overlap);
            }
        }
    }

    private readonly record struct Piece(int Fragment, int First, int Last);
}
