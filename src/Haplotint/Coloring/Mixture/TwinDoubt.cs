using System.Numerics;

namespace Haplotint.Coloring.Mixture;

/// <summary>
/// Where haplotypes are identical and no genotype is given, only coverage tells which of them is there twice.
/// A wrong choice is wrong at all sites around, so no change to a single site would show it.
/// </summary>
internal static class TwinDoubt
{
    // Only one site's fragments are counted, while the whole stretch made the choice. So it is never called a guess.
    private const double MostDoubt = 0.3;

    /// <summary>The chance that one of some twins is a copy of a haplotype with another allele instead.</summary>
    /// <param name="fit">Weighed at the site.</param>
    /// <param name="alleles">The site's arrangement.</param>
    /// <param name="twins">For each haplotype, the first that is identical to it.</param>
    public static double Of(MixtureFit fit, Arrangement alleles, Arrangement twins)
    {
        Span<int> copies = stackalloc int[fit.Ploidy];
        Span<double> fragments = stackalloc double[fit.Ploidy];
        for (int h = 0; h < fit.Ploidy; h++)
        {
            // Twins by their other sites are still two where this site parts them.
            int first = 0;
            while (twins[first] != twins[h] || alleles[first] != alleles[h])
                first++;
            copies[first]++;
            fragments[first] += FragmentsOf(fit, h);
        }

        double rivals = 0;
        for (int from = 0; from < fit.Ploidy; from++)
        {
            for (int to = 0; to < fit.Ploidy && copies[from] > 1; to++)
            {
                if (copies[to] == 0 || twins[to] == twins[from] || alleles[to] == alleles[from])
                    continue;
                double gain = fragments[from] * Math.Log(1 - 1.0 / copies[from])
                    + fragments[to] * Math.Log(1 + 1.0 / copies[to]);
                rivals += Math.Exp(Math.Min(gain, 10));
            }
        }
        return Math.Min(rivals / (1 + rivals), MostDoubt);
    }

    private static float FragmentsOf(MixtureFit fit, int haplotype)
    {
        Span<Vector<float>> sources = fit.Sources[haplotype], weights = fit.Calls.Weights;
        var sum = Vector<float>.Zero;
        for (int v = 0; v < sources.Length; v++)
            sum += sources[v] & Vector.GreaterThan<float>(weights[v], default);
        return Vector.Sum(sum);
    }
}
