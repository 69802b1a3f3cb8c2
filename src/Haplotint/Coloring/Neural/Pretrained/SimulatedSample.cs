using Haplotint.Fragments;

namespace Haplotint.Coloring.Neural.Pretrained;

/// <summary>A small made-up input with a known answer, for training.</summary>
/// <param name="Fragments">In order of first site, none empty.</param>
/// <param name="ColorCount">How many haplotypes there are.</param>
/// <param name="Truth">Each fragment's haplotype.</param>
internal sealed record SimulatedSample(FragmentSet Fragments, int ColorCount, int[] Truth)
{
    // Ploidies are drawn more often than the many strains of a virus, which also cost far more to train on.
    private static readonly int[] ColorCounts = [2, 2, 2, 3, 3, 4, 4, 4, 4, 5, 5, 6, 6, 7, 8, 8, 10, 12, 15, 20];

    // A sample is about as large as a few windows.
    private const int FewestFragments = 40, MostFragments = 500;

    /// <summary>Draws k, depth, read length, insert, error rate, frequencies and relatedness, then reads.</summary>
    public static SimulatedSample Draw(Rng rng)
    {
        int k = ColorCounts[rng.Next(ColorCounts.Length)];
        double depth = k * LogUniform(rng, 2.5, 60), length = LogUniform(rng, 3, 40);
        double gap = rng.Next(5) < 2 ? length * LogUniform(rng, 0.1, 3) : 0, errorRate = LogUniform(rng, 0.001, 0.12);
        double spans = LogUniform(rng, 1.5, 4);
        int count = (int)Math.Clamp(depth * (1 + gap / length) * spans, FewestFragments, MostFragments);
        int sites = (int)Math.Max(count * length / depth, length + gap);
        int alleles = rng.Next(3) == 0 ? 4 : 2;
        byte[][] haplotypes = DrawHaplotypes(rng, k, sites, alleles);
        double unevenness = rng.Next(2) == 0 ? LogUniform(rng, 2, 50) : 1;
        double[] abundances = [.. Enumerable.Range(0, k).Select(_ => LogUniform(rng, 1, unevenness))];

        Call Read(int site, int haplotype)
        {
            int slip = rng.NextDouble() < errorRate ? 1 + rng.Next(alleles - 1) : 0;
            return new Call(site, (byte)((haplotypes[site][haplotype] + slip) % alleles));
        }

        var reads = new List<(Call[] Calls, int Haplotype)>();
        while (reads.Count < count)
        {
            int haplotype = Pick(rng, abundances);
            Call[] calls = [.. DrawSites(rng, length, gap, sites).Select(site => Read(site, haplotype))];
            if (calls.Length > 0)
                reads.Add((calls, haplotype));
        }
        reads = [.. reads.OrderBy(read => read.Calls[0].Site)];
        var builder = new FragmentSet.Builder();
        foreach (var read in reads)
            builder.Add(read.Calls);
        return new SimulatedSample(builder.Build(), k, [.. reads.Select(read => read.Haplotype)]);
    }

    /// <summary>For each site, each haplotype's allele. Related haplotypes share their ancestors' variants.</summary>
    private static byte[][] DrawHaplotypes(Rng rng, int k, int sites, int alleles)
    {
        int[] parents = [.. Enumerable.Range(0, k).Select(h => h == 0 ? 0 : rng.Next(h))];
        double inherited = rng.Next(2) * rng.NextDouble(), shared = rng.NextDouble();
        var haplotypes = new byte[sites][];
        for (int site = 0; site < sites; site++)
        {
            byte[] row = haplotypes[site] = new byte[k];
            if (rng.NextDouble() < inherited)
            {
                int first = 1 + rng.Next(k - 1);
                for (int h = first; h < k; h++)
                    row[h] = h == first ? (byte)1 : row[parents[h]];
                continue;
            }
            row[rng.Next(k)] = 1;
            for (bool common = rng.NextDouble() < shared; common;)
            {
                for (int h = 0; h < k; h++)
                    row[h] = (byte)rng.Next(alleles);
                common = !row.AsSpan().ContainsAnyExcept(row[0]);
            }
        }
        return haplotypes;
    }

    /// <summary>The sites of one read, or of two mates, which may hang over either end.</summary>
    private static IEnumerable<int> DrawSites(Rng rng, double meanLength, double meanGap, int sites)
    {
        int length = (int)(meanLength * LogUniform(rng, 0.5, 2)), gap = (int)(meanGap * (0.5 + rng.NextDouble()));
        int start = rng.Next(sites + length / 2 + gap) - length / 2 - gap;
        return Enumerable.Range(0, length).Select(i => start + i + (i < length / 2 ? 0 : gap))
            .Where(site => site >= 0 && site < sites);
    }

    private static int Pick(Rng rng, double[] weights)
    {
        int index = 0;
        for (double left = rng.NextDouble() * weights.Sum(); index < weights.Length - 1 && left >= weights[index];)
            left -= weights[index++];
        return index;
    }

    private static double LogUniform(Rng rng, double low, double high) => low * Math.Pow(high / low, rng.NextDouble());
}
