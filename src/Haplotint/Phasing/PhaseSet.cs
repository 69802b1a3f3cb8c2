using Haplotint.Coloring.Mixture;

namespace Haplotint.Phasing;

/// <summary>Sites whose haplotypes are linked.</summary>
internal sealed class PhaseSet(int ploidy)
{
    // For each haplotype, a bit for each other that it has differed from.
    private readonly int[] differs = new int[ploidy];

    /// <summary>The position of its first phased site, from 1, once that is written.</summary>
    public int? Name { get; set; }

    /// <summary>How many of its sites are phased.</summary>
    public int Size { get; set; }

    /// <summary>Whether the two have differed so far. If not, it cannot be wrong to exchange them.</summary>
    public bool TellsApart(int first, int second) => (differs[first] >> second & 1) != 0;

    /// <summary>
    /// Whether a site parts two haplotypes that the set tells apart, but the site's own fragments cannot.
    /// </summary>
    public bool IsGuessAt(SiteAssessment site)
    {
        for (int a = 0; a < differs.Length; a++)
        {
            for (int b = 0; b < a; b++)
            {
                if (site.Twins[a] == site.Twins[b] && site.Arrangement[a] != site.Arrangement[b] && TellsApart(a, b))
                    return true;
            }
        }
        return false;
    }

    public void Extend(Arrangement arrangement)
    {
        for (int a = 0; a < differs.Length; a++)
        {
            for (int b = 0; b < differs.Length; b++)
                differs[a] |= arrangement[a] != arrangement[b] ? 1 << b : 0;
        }
    }
}
