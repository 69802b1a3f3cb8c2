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
    private readonly StrainSweep sweep;
    private readonly Pruner pruner;

    public MixtureSearch(CallMatrix matrix, Mixture mixture, List<uint> keys, StrainOptions options, RunContext context)
    {
        (this.matrix, Mixture, this.keys, this.options, this.context) = (matrix, mixture, keys, options, context);
        var engine = new ColoringEngine(options.Engine, context with { Progress = null });
        sweep = new StrainSweep(matrix, mixture, engine, context);
        pruner = new Pruner(matrix, mixture, context);
    }

    public Mixture Mixture { get; }

    /// <summary>Fitted to the mixture, once a search has run; as are the next two.</summary>
    public Abundance Abundance { get; private set; } = null!;

    public Assignment Assignment { get; private set; } = null!;

    public Links Links { get; private set; } = null!;

    public IEnumerable<Residue> Unresolved => sweep.Unresolved
        .Select(residue => residue with { Strain = Mixture.IndexOf(residue.Owner) })
        .Where(residue => residue.Strain >= 0);

    public IReadOnlyList<RejectedStrain> Rejected => pruner.Rejected;

    /// <summary>Finds the first strains, where there is only a consensus.</summary>
    public void Grow()
    {
        if (matrix.Sites.Length > 0)
            sweep.Grow();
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
        for (int tries = 0; tries < most && Mixture.Count < options.Count && Unresolved.Any(); tries++)
        {
            sweep.MostStrains = 0;
            sweep.Force(Unresolved.MaxBy(residue => residue.Evidence));
            Fit();
            sweep.Correct(1);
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
            sweep.Correct(turn % 2 == 0 ? 1 : -1);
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
            if (turn == MostRelinks || !(Links.MatchByDepth() || Links.JoinPieces() || Links.JoinTurns()))
                return;
        }
    }

    private void Fit()
    {
        Garbage.CollectIfMuch();
        Abundance = new Abundance(matrix, Mixture, context);
        Abundance.Fit();
    }

    private void Link()
    {
        Assignment = new Assignment(matrix, Abundance, Mixture.Count, keys, context);
        Links = new Links(matrix, Mixture, Assignment, context);
    }
}
