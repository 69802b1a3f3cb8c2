namespace Haplotint.Alleles;

/// <summary>How the reads with an allele, and all reads at its place, fall on the two strands.</summary>
internal readonly record struct StrandBias(int Count, int ReverseCount, int Depth, int ReverseDepth)
{
    // On its other strand, an error of one strand is this many times as frequent.
    private const double Leak = 0.1;

    // The share of such errors among candidates, until the candidates tell otherwise, and how many that counts for.
    private const double UsualShare = 0.001, PriorCandidates = 20;

    /// <summary>The log odds, from the strands alone, that the allele is an error of one and not a variant.</summary>
    private double LogOdds
    {
        get
        {
            double reverse = (ReverseDepth + 0.01) / (Depth + 0.02);
            double onForward = Shunning(reverse, ReverseCount), onReverse = Shunning(1 - reverse, Count - ReverseCount);
            return Math.Max(onForward, onReverse) + Math.Log((1 + Math.Exp(-Math.Abs(onForward - onReverse))) / 2);
        }
    }

    /// <summary>
    /// Which candidates are more likely errors of one strand. Nanopore reads have many, and since all of them go
    /// together, the strands would pass for two haplotypes. Their share is learnt, so clean reads lose few.
    /// </summary>
    public static bool[] FindArtifacts(IReadOnlyList<StrandBias> candidates)
    {
        const int Steps = 20;
        double[] odds = [.. candidates.Select(candidate => Math.Exp(Math.Min(candidate.LogOdds, 50)))];
        double share = 0.5;
        for (int step = 0; step < Steps; step++)
            share = Math.Min(0.5, (odds.Sum(Chance) + UsualShare * PriorCandidates) / (odds.Length + PriorCandidates));
        return Array.ConvertAll(odds, own => Chance(own) > 0.5);

        double Chance(double own) => share * own / (share * own + 1 - share);
    }

    /// <summary>The same for an error that shuns one strand, given its share of reads and its carriers.</summary>
    private double Shunning(double shunnedShare, int onShunned) =>
        onShunned * Math.Log(Leak) - Count * Math.Log(1 - shunnedShare * (1 - Leak));
}
