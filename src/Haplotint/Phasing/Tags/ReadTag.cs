using System.Numerics.Tensors;
using Haplotint.Alleles;
using Haplotint.Fragments;

namespace Haplotint.Phasing;

/// <summary>The haplotype of one molecule.</summary>
/// <param name="Molecule">Whose it is.</param>
/// <param name="Start">Where the molecule's first record starts.</param>
/// <param name="End">Where that record ends.</param>
/// <param name="PhaseSet">The set that the haplotype belongs to.</param>
/// <param name="Haplotype">From 1, in the order of GT.</param>
/// <param name="Confidence">The Phred-scaled odds of this haplotype against the next best.</param>
internal readonly record struct ReadTag(
    Molecule Molecule, int Start, int End, int PhaseSet, short Haplotype, short Confidence)
{
    // Lower odds than about four to one count as a tie.
    private const int LeastConfidence = 6;

    /// <summary>The tags of the fragments that begin in a window's own stretch.</summary>
    public static List<ReadTag> Assign(Window window)
    {
        var (firstRecords, tags) = (new List<RecordCalls>(), new List<ReadTag>());
        using var loans = new Loans();
        var fragments = window.AllFragments(loans, firstRecords);
        var sets = new List<int>();
        for (int f = 0; f < fragments.Count; f++)
        {
            if (fragments[f][0].Site < window.CoreStart || fragments[f][0].Site >= window.CoreEnd)
                continue;
            sets.Clear();
            ReadTag best = default;
            var first = firstRecords[f];
            foreach (var call in fragments[f])
            {
                if (window.Sites[call.Site].Given is not { Set: int set } || sets.Contains(set))
                    continue;
                sets.Add(set);
                var (haplotype, confidence) = Nearest(fragments[f], window, set);
                if (confidence > best.Confidence)
                    best = new(first.Molecule, first.Start, first.End, set, haplotype, confidence);
            }
            if (best.Confidence >= LeastConfidence)
                tags.Add(best);
        }
        return tags;
    }

    private static (short Haplotype, short Confidence) Nearest(ReadOnlySpan<Call> calls, Window window, int set)
    {
        Span<int> mismatches = stackalloc int[window.Ploidy];
        foreach (var call in calls)
        {
            if (window.Sites[call.Site].Given is not { } given || given.Set != set)
                continue;
            for (int h = 0; h < mismatches.Length; h++)
                mismatches[h] += given.Alleles[h] == call.Allele ? 0 : Math.Min(call.Weight, given.Quality);
        }
        int nearest = TensorPrimitives.IndexOfMin<int>(mismatches);
        mismatches.Sort();
        return ((short)(nearest + 1), (short)Math.Min(mismatches[1] - mismatches[0], short.MaxValue));
    }
}
