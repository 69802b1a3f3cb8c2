using System.Numerics;

namespace Haplotint.Alleles;

/// <summary>
/// Finds the alleles in a pile-up that are too frequent for its own rate of errors. They are only candidates:
/// whether they follow a haplotype decides in the end.
/// </summary>
internal sealed class VariantFinder
{
    // The log likelihood ratio against error that a candidate needs. Lower finds more at low depth, and costs time.
    private const double LeastEvidence = 9;

    // Of one haplotype's even share of the reads, a candidate needs this part.
    private const double LeastShare = 0.25;

    // Gaps of one base, of two, and of more, have rates of their own.
    private const int GapSizes = 3;

    private readonly Pileup pileup, reverse;
    private readonly ReferenceWindow reference;
    private readonly int[] depths, reverseDepths;
    private readonly int ploidy;

    private VariantFinder((Pileup Forward, Pileup Reverse) strands, ReferenceWindow reference, int ploidy)
    {
        ((pileup, reverse), this.reference, this.ploidy) = (strands, reference, ploidy);
        pileup.Add(reverse);
        (depths, reverseDepths) = (pileup.Depths(), reverse.Depths());
    }

    /// <summary>The candidates of several samples together, by position. Each has REF as its first allele.</summary>
    /// <param name="samples">Each one's reads of the forward and of the reverse strand. They are used up.</param>
    /// <param name="reference">The bases there.</param>
    /// <param name="ploidy">The number of haplotypes.</param>
    public static List<Variant> Find(IEnumerable<(Pileup, Pileup)> samples, ReferenceWindow reference, int ploidy)
    {
        var finders = samples.Select(strands => new VariantFinder(strands, reference, ploidy)).ToList();
        var substitutions = finders.SelectMany(finder => finder.Substitutions()).Distinct()
            .GroupBy(found => found.Position, found => found.Letter)
            .Select(here => AsVariant(here.Key, here, reference));
        var gaps = finders.SelectMany(finder => finder.Gaps()).Distinct().GroupBy(gap => gap.Position)
            .Select(here => AsVariant(here.Key, [.. here.Take(3)], reference));
        var onKnownBases = substitutions.Concat(gaps).Where(variant => !variant.Reference.Contains('N'));
        return [.. onKnownBases.OrderBy(variant => variant.Position)];
    }

    private static Variant AsVariant(int position, IEnumerable<string> letters, ReferenceWindow reference)
    {
        string own = reference.Letters(position, position + 1);
        return new Variant(position, own, [own, .. letters.Order()]);
    }

    private static Variant AsVariant(int position, Gap[] gaps, ReferenceWindow reference)
    {
        string bases = reference.Letters(position - 1, position + Math.Max(0, gaps.Max(gap => -gap.Length)));
        var alleles = gaps.Select(gap => bases[0] + gap.Letters + bases[(1 + Math.Max(0, -gap.Length))..]);
        return new Variant(position - 1, bases, [bases, .. alleles]);
    }

    private List<(int Position, string Letter)> Substitutions()
    {
        // Only a base seen twice can be a candidate. The others count toward the rate of errors at once.
        var repeated = new List<(int Position, int Letter, int Count)>();
        double errors = 1, chances = 1000;
        for (int position = pileup.Start; position < pileup.End; position++)
        {
            var counts = pileup[position];
            int depth = depths[position - pileup.Start], own = reference[position];
            if (!BitOperations.IsPow2(own))
                continue;
            int others = counts[0] + counts[1] + counts[2] + counts[3] - counts[BitOperations.TrailingZeroCount(own)];
            (errors, chances) = (errors + others, chances + 3.0 * depth);
            for (int letter = 0; letter < 4 && others > 1; letter++)
            {
                if (own != 1 << letter && counts[letter] > 1)
                    repeated.Add((position, letter, counts[letter]));
            }
        }

        // The first rate includes the variants; the second leaves out those that the first has shown.
        double rate = (errors - Found(errors / chances).Sum(found => found.Count)) / chances;
        var candidates = OnBothStrands(
            [.. Found(rate)], found => Bias(found.Position, found.Count, reverse[found.Position][found.Letter]));
        return [.. candidates.Select(found => (found.Position, "ACGT"[found.Letter].ToString()))];

        IEnumerable<(int Position, int Letter, int Count)> Found(double errorRate) =>
            repeated.Where(seen => IsCandidate(seen.Count, depths[seen.Position - pileup.Start], errorRate));
    }

    /// <summary>The candidates, the most frequent first.</summary>
    private IEnumerable<Gap> Gaps()
    {
        var chances = new double[ReferenceWindow.LongestRun + 1];
        for (int position = pileup.Start + 1; position < pileup.End; position++)
        {
            // A gap in a run has been moved to the run's first base.
            if (reference[position] != reference[position - 1])
                chances[reference.RunLength(position)] += depths[position - pileup.Start];
        }
        var errors = new double[chances.Length * 2 * GapSizes];
        foreach (var (gap, count) in pileup.Gaps)
            errors[Kind(gap)] += count;

        var candidates = pileup.Gaps
            .Where(seen => IsCandidate(seen.Value, depths[seen.Key.Position - 1 - pileup.Start],
                (errors[Kind(seen.Key)] - seen.Value + 1) / (chances[reference.RunLength(seen.Key.Position)] + 100)))
            .OrderByDescending(seen => seen.Value).Select(seen => seen.Key);
        return OnBothStrands(
            [.. candidates], gap => Bias(gap.Position - 1, pileup.Gaps[gap], reverse.Gaps.GetValueOrDefault(gap)));
    }

    private static IEnumerable<T> OnBothStrands<T>(T[] candidates, Converter<T, StrandBias> bias)
    {
        bool[] isArtifact = StrandBias.FindArtifacts(Array.ConvertAll(candidates, bias));
        return candidates.Where((_, i) => !isArtifact[i]);
    }

    private StrandBias Bias(int position, int count, int reverseCount) =>
        new(count, reverseCount, depths[position - pileup.Start], reverseDepths[position - pileup.Start]);

    private int Kind(Gap gap)
    {
        int runAndSign = reference.RunLength(gap.Position) * 2 + (gap.Length > 0 ? 1 : 0);
        return runAndSign * GapSizes + Math.Min(Math.Abs(gap.Length), GapSizes) - 1;
    }

    private bool IsCandidate(int count, int depth, double errorRate) =>
        count > 1 && count * ploidy >= LeastShare * depth
        && Surprise.Binomial(count, depth, errorRate) >= LeastEvidence;
}
