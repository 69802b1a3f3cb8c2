using System.Runtime.InteropServices;

namespace Haplotint.Graph;

/// <summary>The chance that two fragments differ at a site that both call.</summary>
/// <param name="Within">For two of the same haplotype: about twice the error rate.</param>
/// <param name="Across">For two of different haplotypes.</param>
internal readonly record struct DifferenceRates(double Within, double Across)
{
    private const int SampledPairs = 50_000;
    private const int Iterations = 30;

    // The typical rates count as this many compared sites, so that a tiny input cannot give extreme ones.
    private const double PriorSites = 50;

    public static DifferenceRates Typical => new(0.02, 0.5);

    /// <summary>Fits a mixture of two binomials to a sample of overlapping pairs.</summary>
    public static DifferenceRates Estimate(OverlapSweep sweep)
    {
        var histogram = new Histogram([]);
        sweep.Run(ref histogram, SampledPairs);

        var (within, across) = Typical;
        double sameShare = 0.5;
        for (int i = 0; i < Iterations; i++)
        {
            double samePairs = 1, pairs = 2;
            double sameSites = PriorSites, sameDifferences = PriorSites * Typical.Within;
            double otherSites = PriorSites, otherDifferences = PriorSites * Typical.Across;
            var rule = new EdgeRule(null, null, new DifferenceRates(within, across));
            foreach (var (overlap, count) in histogram.Counts)
            {
                double same = count / (1 + (1 - sameShare) / sameShare * Math.Exp(rule.Evidence(overlap)));
                samePairs += same;
                pairs += count;
                sameSites += same * overlap.Shared;
                sameDifferences += same * overlap.Differences;
                otherSites += (count - same) * overlap.Shared;
                otherDifferences += (count - same) * overlap.Differences;
            }
            sameShare = samePairs / pairs;
            within = Math.Clamp(sameDifferences / sameSites, 0.002, 0.4);
            across = Math.Clamp(otherDifferences / otherSites, Math.Min(2 * within, 0.6), 0.9);
        }
        return new DifferenceRates(within, across);
    }

    private readonly record struct Histogram(Dictionary<Overlap, int> Counts) : IOverlapVisitor
    {
        public void Visit(int first, int second, Overlap overlap) =>
            CollectionsMarshal.GetValueRefOrAddDefault(Counts, overlap with { FirstSite = 0 }, out _)++;
    }
}
