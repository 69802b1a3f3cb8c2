using Haplotint.Fragments;

namespace Haplotint.Coloring.Review;

/// <summary>From one position to another, two haplotypes have the same alleles.</summary>
internal readonly record struct Collapse(int Start, int End, int First, int Second);

/// <summary>Finds where two haplotypes agree at more heterozygous sites in a row than chance explains.</summary>
/// <param name="ploidy">The number of haplotypes.</param>
/// <param name="found">Receives each such stretch when it ends.</param>
internal sealed class CollapseFinder(int ploidy, Action<Collapse>? found = null)
{
    private const double Chance = 1e-6;

    // Agreement is likeliest where each variant lies on one haplotype: it then parts a given pair 2 times in `ploidy`.
    private readonly double shortest = ploidy > 2 ? Math.Log(Chance) / Math.Log(1 - 2.0 / ploidy) : double.MaxValue;
    private readonly (int Start, long FirstSite, int Length)[] runs = new (int, long, int)[ploidy * ploidy];
    private int lastPosition;
    private long countedUpTo;

    /// <summary>The heterozygous sites seen.</summary>
    public long Sites { get; private set; }

    /// <summary>Those of them that lie in a collapse.</summary>
    public long CollapsedSites { get; private set; }

    /// <summary>An unknown allele neither ends a run nor adds to it.</summary>
    public void Add(int position, ReadOnlySpan<byte> alleles)
    {
        int known = alleles.IndexOfAnyExcept(Haplotypes.Unknown);
        if (known < 0 || !alleles.ContainsAnyExcept(alleles[known], Haplotypes.Unknown))
            return;
        long collapsedFrom = Sites + 1;
        for (int a = 0; a < ploidy; a++)
        {
            for (int b = a + 1; b < ploidy; b++)
            {
                ref var run = ref runs[a * ploidy + b];
                bool areKnown = alleles[a] != Haplotypes.Unknown && alleles[b] != Haplotypes.Unknown;
                if (areKnown && alleles[a] != alleles[b])
                    End(a, b);
                else if (areKnown)
                    run = run.Length == 0 ? (position, Sites, 1) : run with { Length = run.Length + 1 };
                if (run.Length >= shortest)
                    collapsedFrom = Math.Min(collapsedFrom, run.FirstSite);
            }
        }
        (lastPosition, Sites) = (position, Sites + 1);
        if (collapsedFrom < Sites)
            (CollapsedSites, countedUpTo) = (CollapsedSites + Sites - Math.Max(collapsedFrom, countedUpTo), Sites);
    }

    /// <summary>Ends all runs, since the next site is not linked to the last.</summary>
    public void Cut()
    {
        for (int pair = 0; pair < runs.Length; pair++)
            End(pair / ploidy, pair % ploidy);
    }

    private void End(int a, int b)
    {
        ref var run = ref runs[a * ploidy + b];
        if (run.Length >= shortest)
            found?.Invoke(new Collapse(run.Start, lastPosition, a, b));
        run = default;
    }
}
