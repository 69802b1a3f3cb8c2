namespace Haplotint.Coloring.Mixture;

/// <summary>What is known of a site's dosage before the reads are heard.</summary>
internal enum DosageKnowledge
{
    /// <summary>The genotype stands, whatever the reads say.</summary>
    Fixed,

    /// <summary>The genotype stands unless strong evidence overrules it.</summary>
    Likely,

    /// <summary>The site was called heterozygous, at another ploidy.</summary>
    Heterozygous,

    /// <summary>The site may be anything, homozygous too.</summary>
    Unknown,

    /// <summary>The site was picked from these same reads, and most positions have no variant.</summary>
    Candidate,
}

/// <summary>The prior over the arrangements of one site.</summary>
/// <param name="AlleleCount">The alleles in play.</param>
/// <param name="Knowledge">How far <paramref name="Genotype"/> is trusted.</param>
/// <param name="Genotype">The called alleles, in any order.</param>
/// <param name="Suspicion">The chance that calls here err more often than their weights say.</param>
internal readonly record struct SitePrior(
    int AlleleCount, DosageKnowledge Knowledge, Arrangement Genotype, double Suspicion)
{
    /// <summary>The share of polyploid genotypes that are off by a copy, until the reads have told otherwise.</summary>
    public const double UsualWrongDosage = 0.015;

    // Natural-log odds against a site that was called heterozygous being none.
    private const double NotHeterozygous = 5;

    // The same against a third allele at a site without genotype, which is more often an error than real.
    private const double ExtraAllele = 5;

    // The same against a variant at any one position: between a human's rate and a potato's.
    private const double NoVariant = 6;

    private const double AccurateWeight = 22;

    private static readonly double[] LogFactorial =
        [.. Enumerable.Range(0, 16).Select(n => Enumerable.Range(1, n).Sum(i => Math.Log(i)))];

    /// <summary>Natural-log odds against each wrong copy in the genotype.</summary>
    public double WrongCopy { get; init; } = OddsAgainst(UsualWrongDosage);

    /// <summary>Whether the reads alone are to tell the dosage.</summary>
    public bool LacksDosage => Knowledge > DosageKnowledge.Likely;

    /// <summary>
    /// Without a dosage, makes all arrangements equally likely. For a search over many sites: linked sites share their
    /// dosage, so favoring rare alleles at each would add up, and turn two pairs of identical haplotypes into 1 and 3.
    /// </summary>
    public bool IsEven { get; init; }

    /// <summary>A dosage can be off in two directions.</summary>
    public static double OddsAgainst(double wrongDosage) => Math.Log(2 * (1 - wrongDosage) / wrongDosage);

    /// <summary>
    /// <see cref="Suspicion"/> is that of places with a variant. At all other positions, accurate reads seldom err
    /// systematically; else no site that is linked to no other could ever be believed. Noisy reads often do.
    /// </summary>
    public double SuspicionOf(Arrangement arrangement, double meanWeight) =>
        Knowledge == DosageKnowledge.Candidate && arrangement == default && meanWeight >= AccurateWeight
            ? Suspicion / 100
            : Suspicion;

    /// <summary>
    /// The log prior of an arrangement with this dosage, up to a constant. A dosage's share is split among the ways to
    /// arrange it.
    /// </summary>
    public double LogOf(ulong dosage, int ploidy)
    {
        ulong called = Genotype.Dosage(ploidy);
        int others = ploidy - (int)(dosage & 15);
        double log = 0;
        int wrongCopies = 0, present = 0;
        for (int allele = 0; allele < AlleleCount; allele++, dosage >>= 4, called >>= 4)
        {
            int copies = (int)(dosage & 15);
            log += LogFactorial[copies];
            wrongCopies += Math.Max(0, copies - (int)(called & 15));
            present += copies > 0 ? 1 : 0;
        }
        // In any population, a variant in n copies is about 1/n as common as one in a single copy.
        if (LacksDosage && others > 0)
            log -= LogFactorial[others] - LogFactorial[others - 1];
        return (LacksDosage && IsEven ? 0 : log) - Knowledge switch
        {
            DosageKnowledge.Fixed => wrongCopies == 0 ? 0 : double.PositiveInfinity,
            DosageKnowledge.Likely => WrongCopy * wrongCopies,
            DosageKnowledge.Heterozygous when present == 1 => NotHeterozygous,
            DosageKnowledge.Candidate when others == 0 => -NoVariant,
            _ => ExtraAllele * Math.Max(0, present - 2),
        };
    }
}
