using System.Collections.Concurrent;
using System.Numerics.Tensors;
using Haplotint.Coloring;

namespace Haplotint.Strains;

/// <summary>
/// Goes from site to site. At each, every strain takes the allele that its fragments vote for. An allele that is then
/// left over, and is no error, goes to strains whose frequency fits it; failing that, it starts a new strain.
/// </summary>
internal sealed class StrainSweep(CallMatrix matrix, Mixture mixture, ColoringEngine engine, RunContext context)
{
    // An allele fits strains if it is as frequent as they are, within this factor or within chance. A strain that
    // differs from the parent in many places is unlikely to match it here, so any gain will do for it.
    private const double Leeway = 1.5, WithinChance = 6;
    private const int Diverged = 5, MostTriesAtSite = 8;

    // The screen's parts follow the data and not the threads, or its sums would. Each weighs its rows anew.
    private const int FewestParts = 2, MostParts = 16;

    // The first sweep needs no more depth than this. What it misses, the later ones find at full depth.
    private const double GrowthDepth = 4000;

    private readonly Front front = new(matrix, mixture, PartsOfFront(matrix), context);
    private readonly int[] lastChange = new int[Limits.Colors];
    private readonly List<Residue>?[] unresolved = new List<Residue>?[matrix.Sites.Length];

    // The screen keeps the fronts of its threads, which are large at great depth.
    private Front[] fronts = [];
    private bool growing;
    private double trackedDepth;

    /// <summary>No strain is started once there are this many.</summary>
    public int MostStrains { get; set; } = Limits.Colors;

    /// <summary>What the last sweep could give to no strain.</summary>
    public IEnumerable<Residue> Unresolved => unresolved.SelectMany(residues => residues ?? []);

    /// <summary>
    /// The consensus of a mixture is no strain, so the strains grow from nothing, outward from the best-covered site.
    /// </summary>
    public void Grow()
    {
        int[] depths = matrix.Depths();
        int deepest = Array.IndexOf(depths, depths.Max());
        growing = true;
        mixture.OpenAll();
        foreach (int step in (int[])[1, -1])
        {
            Begin(step, site => GrowthDepth / depths[site]);
            for (int site = deepest; site >= 0 && site < depths.Length; site += step)
            {
                Visit(site);
                TrackFrequencies();
            }
        }
        growing = false;
    }

    /// <summary>
    /// Visits the sites that need it, and those within reach of a change, to the right (1) or left (-1).
    /// </summary>
    public void Correct(int step)
    {
        bool[] needsVisit = Screen();
        Begin(step);
        int horizon = step > 0 ? -1 : needsVisit.Length;
        for (int site = step > 0 ? 0 : needsVisit.Length - 1; site >= 0 && site < needsVisit.Length; site += step)
        {
            if (!needsVisit[site] && (site - horizon) * step > 0)
                continue;
            Visit(site);
            if (lastChange.Contains(site))
                horizon = step > 0 ? front.Span.End - 1 : front.Span.First;
        }
    }

    /// <summary>Starts a strain from a residue, however weak.</summary>
    public void Force(Residue residue)
    {
        Begin(1);
        front.MoveTo(residue.Site);
        Start(residue, new Carriers(residue, front, mixture, matrix.Sites));
    }

    /// <summary>Two parts pay from a few microseconds of work a site on, and further ones only with far more.</summary>
    private static int PartsOfFront(CallMatrix matrix)
    {
        const int RowsForTwo = 500, RowsPerFurtherPart = 8000;
        long rows = matrix.CallCount / Math.Max(1, matrix.Sites.Length);
        return rows < RowsForTwo ? 1 : (int)Math.Clamp(rows / RowsPerFurtherPart & ~1, FewestParts, MostParts);
    }

    /// <summary>Finds the sites at which something would change. It changes nothing, so it runs in parallel.</summary>
    private bool[] Screen()
    {
        var needsVisit = new bool[matrix.Sites.Length];
        var idle = new ConcurrentQueue<Front>(fronts);
        double depth = matrix.Depths().Sum(count => (double)count) + 1;
        int parts = 2 * (int)Math.Clamp((double)needsVisit.Length * matrix.RowOf.Length / depth / 4, FewestParts / 2,
            MostParts / 2);
        context.For(parts, part =>
        {
            var own = idle.TryDequeue(out var spare) ? spare : new Front(matrix, mixture, 1, context);
            own.Begin(1);
            for (int site = part * needsVisit.Length / parts; site < (part + 1) * needsVisit.Length / parts; site++)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                own.MoveTo(site);
                unresolved[site] = Residue.At(site, matrix.Sites[site].Alleles.Count, own, mixture);
                needsVisit[site] = own.Outvoted(0) is not null || unresolved[site]!.Exists(residue =>
                    residue.StandsAlone(matrix.Sites[residue.Site])
                        || new Carriers(residue, own, mixture, matrix.Sites).AreLinked);
            }
            idle.Enqueue(own);
        });
        fronts = [.. idle];
        return needsVisit;
    }

    /// <summary>A new strain's frequency is a guess from one site, so the sites that follow correct it.</summary>
    private void TrackFrequencies()
    {
        const double Memory = 0.99;
        double[] covering = [.. Enumerable.Range(0, mixture.Count).Select(front.Covering)];
        double earlier = Memory * trackedDepth + 1;
        trackedDepth = earlier + covering.Sum();
        foreach (var (strain, member) in mixture.Members.Index())
            member.Frequency = (earlier * member.Frequency + covering[strain]) / trackedDepth;
        front.RefreshFrequencies();
    }

    private void Begin(int step, Func<int, double>? keptShare = null)
    {
        front.Begin(step, keptShare);
        Array.Fill(lastChange, -1);
    }

    private void Visit(int site)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        front.MoveTo(site);
        if (mixture.IsOpen(site))
        {
            front.Set([.. Enumerable.Range(0, mixture.Count).Select(strain => (strain, front.Elected(strain)))]);
        }
        else
        {
            for (int first = 0; front.Outvoted(first) is var (strain, allele); first = strain + 1)
            {
                front.Set([(strain, allele)]);
                lastChange[strain] = site;
            }
        }
        for (int tries = 0; tries < MostTriesAtSite; tries++)
        {
            var residues = unresolved[site] = Residue.At(site, matrix.Sites[site].Alleles.Count, front, mixture);
            if (!residues.Exists(Resolve))
                return;
        }
    }

    private bool Resolve(Residue residue)
    {
        var carriers = new Lazy<Carriers>(() => new Carriers(residue, front, mixture, matrix.Sites));
        if (!residue.StandsAlone(matrix.Sites[residue.Site]) && !carriers.Value.AreLinked)
            return false;
        if (Crossover.TryMend(residue, front, mixture))
        {
            front.Reweigh();
            return true;
        }
        if (GiveAway(residue))
            return true;
        // In the first sweep, reads are not yet aligned well enough for a single site to prove a strain.
        if (mixture.Count >= MostStrains || carriers.Value.HaveHome
            || (growing ? !carriers.Value.AreLinked : IsCatchingUp(residue)))
            return false;
        Start(residue, carriers.Value);
        return true;
    }

    /// <summary>
    /// Gives the allele to strains that look like the parent here, if their frequencies add up to its own.
    /// </summary>
    private bool GiveAway(Residue residue)
    {
        double[] before = [.. Enumerable.Range(0, mixture.Count).Select(front.Covering)];
        var undo = new List<(int Strain, int Allele)>();
        while (true)
        {
            var gains = Mixture.LanesOf(front.Gains(residue.Allele))[..mixture.Count];
            int taker = TensorPrimitives.IndexOfMax(gains);
            if (!(gains[taker] > Front.MutationCost) || undo.Count == mixture.Count)
                break;
            undo.Add((taker, mixture[taker].Alleles[residue.Site]));
            front.Set([(taker, residue.Allele)]);
        }
        if (undo.Count == 0)
            return false;

        double expected = undo.Sum(change => before[change.Strain]),
            seen = undo.Sum(change => front.Covering(change.Strain));
        bool diverged = undo.TrueForAll(change => mixture.Differences(change.Strain, residue.Strain).Count >= Diverged);
        var (more, fewer) = (Math.Max(seen, expected), Math.Min(seen, expected));
        if (diverged || more <= fewer * Leeway || Surprise.Binomial(more, more + fewer, 0.5) < WithinChance
            || mixture.Count >= MostStrains)
        {
            undo.ForEach(change => lastChange[change.Strain] = residue.Site);
            return true;
        }
        front.Set(undo);
        return false;
    }

    /// <summary>
    /// Whether a strain with this allele has just changed. It is then still wrong at the sites ahead, and the
    /// carriers are its own fragments, which those sites drive to other strains.
    /// </summary>
    private bool IsCatchingUp(Residue residue)
    {
        var (first, end) = front.Span;
        for (int strain = 0; strain < mixture.Count; strain++)
        {
            int changed = lastChange[strain];
            if (mixture[strain].Alleles[residue.Site] == residue.Allele && first <= changed && changed < end)
                return true;
        }

        return false;
    }

    private void Start(Residue residue, Carriers carriers)
    {
        const double LargestShare = 0.5;
        var parent = mixture[residue.Strain];
        var (alleles, share) = carriers.Split(engine);
        double frequency = parent.Frequency * Math.Min(share, LargestShare);
        parent.Frequency -= frequency;
        trackedDepth = 0;
        lastChange[mixture.Count] = residue.Site;
        mixture.Add(new Member(alleles, parent.Origin) { Frequency = frequency });
        front.Reweigh();
    }
}
