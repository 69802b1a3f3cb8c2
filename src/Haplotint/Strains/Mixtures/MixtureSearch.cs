using Haplotint.Coloring;

namespace Haplotint.Strains;

/// <summary>Finds the strains that one round's calls need: sweeps propose, and the evidence prunes.</summary>
internal sealed class MixtureSearch
{
    private const int MostSweeps = 8, MostRelinks = 12;

    private readonly CallMatrix matrix;
    private readonly List<uint> keys;
    private readonly StrainOptions options;
    private readonly RunContext context;
    private readonly SiteSweep sweep;
    private readonly Pruner pruner;

    public MixtureSearch(CallMatrix matrix, Mixture mixture, List<uint> keys, StrainOptions options, RunContext context)
    {
        (this.matrix, Mixture, this.keys, this.options, this.context) = (matrix, mixture, keys, options, context);
        var engine = new ColoringEngine(options.Engine, context with { Progress = null });
        (sweep, pruner) = (new SiteSweep(matrix, mixture, engine, context), new Pruner(matrix, mixture));
    }

    public Mixture Mixture { get; }

    /// <summary>Fitted to the mixture, once a search has run; as are the next two.</summary>
    public Abundance Abundance { get; private set; } = null!;

    public Assignment Assignment { get; private set; } = null!;

    public Links Links { get; private set; } = null!;

    public IReadOnlyList<Residue> Unresolved => sweep.Unresolved;

    public IReadOnlyList<RejectedStrain> Rejected => pruner.Rejected;

    /// <summary>
    /// The consensus of a mixture is no strain, so the strains grow from nothing, outward from the best-covered site.
    /// </summary>
    public void Grow()
    {
        if (matrix.Sites.Length > 0)
        {
            int deepest = DeepestSite();
            Mixture.OpenAll();
            sweep.Run(deepest, 1);
            sweep.Run(deepest, -1);
        }
        Settle();
    }

    /// <summary>Corrects the strains that there are, and lets the evidence add or drop some.</summary>
    public void Refine() => Alternate(() => Settle());

    /// <summary>Applies what the user asked for: a lowest frequency, or a number of strains.</summary>
    public void Constrain()
    {
        int most = options.Count ?? Limits.Colors;
        if (Mixture.Count > most || Mixture.Members.Any(member => member.Frequency < options.MinFrequency))
        {
            Settle(most, options.MinFrequency);
            RejectedStrain[] unwanted = [.. Rejected];
            sweep.MostStrains = Mixture.Count;
            Alternate(() => Settle(most, options.MinFrequency));
            pruner.Rejected.AddRange(unwanted);
        }
        for (int tries = 0; tries < most && Mixture.Count < options.Count; tries++)
        {
            sweep.Unresolved.RemoveAll(residue => Mixture.IndexOf(residue.Owner) < 0);
            if (Unresolved.Count == 0)
                break;
            var strongest = Unresolved.MaxBy(residue => residue.Evidence);
            sweep.MostStrains = 0;
            sweep.Force(strongest with { Strain = Mixture.IndexOf(strongest.Owner) });
            Fit();
            sweep.Run(0, 1);
            Mixture.Keep(Mixture.Members.DistinctBy(member => Hash.Of(member.Alleles)));
            Fit();
        }
        Link();
    }

    private void Alternate(Action settle)
    {
        var seen = new HashSet<ulong> { Mixture.Fingerprint() };
        for (int turn = 0; turn < MostSweeps; turn++)
        {
            ulong before = Mixture.Fingerprint();
            pruner.Rejected.Clear();
            sweep.Run(turn % 2 == 0 ? 0 : matrix.Sites.Length - 1, turn % 2 == 0 ? 1 : -1);
            if (Abundance is not null && Mixture.Fingerprint() == before)
                return;
            settle();
            if (!seen.Add(Mixture.Fingerprint()))
                return;
        }
    }

    private void Settle(int mostStrains = Limits.Colors, double minFrequency = 0)
    {
        for (int turn = 0; ; turn++)
        {
            Fit();
            if (pruner.Prune(Abundance, mostStrains, minFrequency))
                Fit();
            Link();
            if (turn == MostRelinks || !(Links.MatchByDepth() || Links.JoinPieces()))
                return;
        }
    }

    private void Fit()
    {
        Abundance = new Abundance(matrix, Mixture, context);
        Abundance.Fit();
    }

    private void Link()
    {
        Assignment = new Assignment(matrix, Abundance, Mixture.Count, keys, context);
        Links = new Links(matrix, Mixture, Assignment);
    }

    private int DeepestSite()
    {
        var depths = new int[matrix.Sites.Length + 1];
        foreach (ref readonly var row in matrix.Rows)
        {
            depths[row.First] += row.Copies;
            depths[row.End] -= row.Copies;
        }
        for (int site = 1; site < depths.Length; site++)
            depths[site] += depths[site - 1];
        return Array.IndexOf(depths, depths.Max());
    }
}
