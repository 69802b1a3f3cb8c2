namespace Haplotint.Strains;

/// <summary>An allele that a strain does not have, and yet too many of its fragments show.</summary>
/// <param name="Site">Where.</param>
/// <param name="Strain">Whose fragments show it.</param>
/// <param name="Allele">What they show.</param>
/// <param name="Grade">Calls below this grade are left out, since they would blur the count.</param>
/// <param name="Carriers">How many show it.</param>
/// <param name="Depth">Of how many.</param>
/// <param name="Evidence">How surprising that is under random errors, in nats.</param>
internal readonly record struct Residue(
    int Site, int Strain, int Allele, int Grade, double Carriers, double Depth, double Evidence)
{
    public const int FewestCarriers = 4;
    private const double Noteworthy = 2, Certain = 15, AboveCeiling = 3;

    /// <summary>The strain itself, whose index changes when others are dropped.</summary>
    public Member? Owner { get; init; }

    /// <summary>
    /// Its share of the best third of the calls. An error's falls with the quality, and a variant's does not.
    /// </summary>
    public double ShareOfBest { get; init; }

    public double Share => Carriers / Depth;

    /// <summary>Whether random error cannot explain it. Systematic error still may.</summary>
    public bool IsCertain => Evidence >= Certain && Carriers > FewestCarriers && 2 * ShareOfBest > Share;

    /// <summary>The noteworthy residues at the site that a front has tallied, the strongest first.</summary>
    public static List<Residue> At(int site, int alleles, Front front, Mixture mixture)
    {
        var found = new List<Residue>();
        for (int strain = 0; strain < mixture.Count; strain++)
        {
            for (int allele = 0; allele < alleles; allele++)
            {
                if (allele != mixture[strain].Alleles[site]
                    && Strongest(strain, allele) is { Evidence: >= Noteworthy } residue)
                    found.Add(residue with { Owner = mixture[strain] });
            }
        }
        return found.Count < 2 ? found : [.. found.OrderByDescending(residue => residue.Evidence)];

        Residue Strongest(int strain, int allele)
        {
            Residue best = default;
            double carriers = 0, depth = 0, expected = 0;
            Span<(double Carriers, double Depth)> upTo = stackalloc (double, double)[Grades.Count];
            for (int grade = Grades.Best; grade > 0; grade--)
            {
                double here = 0;
                for (int other = 0; other < alleles; other++)
                    here += front.Carrying(strain, other, grade);
                carriers += front.Carrying(strain, allele, grade);
                (depth, expected) = (depth + here, expected + here * Grades.Error(grade));
                upTo[grade] = (carriers, depth);
                if (carriers > FewestCarriers - 0.5 && Surprise.Poisson(carriers, expected) is var evidence
                    && evidence > best.Evidence)
                    best = new Residue(site, strain, allele, grade, carriers, depth, evidence);
            }
            int third = Grades.Best;
            while (3 * upTo[third].Depth < depth)
                third--;
            return best with { ShareOfBest = upTo[third].Carriers / (upTo[third].Depth + 1e-9) };
        }
    }

    /// <summary>Whether it is real on its own, with no linked variant to vouch for it.</summary>
    public bool StandsAlone(Site site) =>
        IsCertain && Surprise.Binomial(Carriers, Depth, site.Ceilings[Allele]) >= AboveCeiling;
}
