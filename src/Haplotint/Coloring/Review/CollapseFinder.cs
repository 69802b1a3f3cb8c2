namespace Haplotint.Coloring.Review;

/// <summary>From one position to another, two haplotypes have the same alleles.</summary>
internal readonly record struct Collapse(int Start, int End, int First, int Second);

/// <summary>Finds where two haplotypes agree at more heterozygous sites in a row than chance explains.</summary>
/// <param name="ploidy">The number of haplotypes.</param>
/// <param name="found">Receives each such stretch when it ends.</param>
internal sealed class CollapseFinder(int ploidy, Action<Collapse> found)
{
    private const double Chance = 1e-6;

    // Agreement is likeliest where each variant lies on one haplotype: it then parts a given pair 2 times in `ploidy`.
    private readonly double shortest = ploidy > 2 ? Math.Log(Chance) / Math.Log(1 - 2.0 / ploidy) : double.MaxValue;
    private readonly (int Start, int Length)[] runs = new (int, int)[ploidy * ploidy];
    private int lastPosition;

    /// <summary>Takes the next heterozygous site.</summary>
    public void Add(int position, ReadOnlySpan<byte> alleles)
    {
        for (int a = 0; a < ploidy; a++)
        {
            for (int b = a + 1; b < ploidy; b++)
            {
                ref var run = ref runs[a * ploidy + b];
                if (alleles[a] != alleles[b])
                    End(a, b);
                else
                    run = (run.Length == 0 ? position : run.Start, run.Length + 1);
            }
        }
        lastPosition = position;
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
            found(new Collapse(run.Start, lastPosition, a, b));
        run = default;
    }
}
