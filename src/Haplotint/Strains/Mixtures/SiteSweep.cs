using Haplotint.Coloring;

namespace Haplotint.Strains;

/// <summary>
/// Goes from site to site. At each, every strain takes the allele that its fragments vote for. An allele that is then
/// left over, and is no error, goes to strains whose frequency fits it; failing that, it starts a new strain.
/// </summary>
internal sealed class SiteSweep(CallMatrix matrix, Mixture mixture, ColoringEngine engine, RunContext context)
{
    // What it costs, in nats, for a strain to keep an allele that its linked fragments do not vote for.
    private const double MutationCost = 5;

    // An allele fits strains if it is as frequent as they are, within this factor or within chance. A strain that
    // differs from the parent in many places is unlikely to match it here, so it gets more leeway.
    private const double Leeway = 1.5, DivergedLeeway = 3, WithinChance = 6;
    private const int Diverged = 10, MostTriesAtSite = 8;

    private readonly Front front = new(matrix, mixture);
    private readonly int[] lastChange = new int[Limits.Colors];
    private int[]? byEnd;
    private bool opening;

    /// <summary>No strain is started once there are this many.</summary>
    public int MostStrains { get; set; } = Limits.Colors;

    /// <summary>What the last sweep could give to no strain.</summary>
    public List<Residue> Unresolved { get; } = [];

    /// <summary>Visits the sites from one on, to the right (step 1) or the left (-1).</summary>
    public void Run(int from, int step)
    {
        var rows = matrix.Rows;
        int[]? order = step > 0 ? null : byEnd ??= RowsByEnd();
        opening |= mixture.HasOpenSites;
        front.Clear();
        Unresolved.Clear();
        Array.Fill(lastChange, -1);
        for (int site = from, next = 0; site >= 0 && site < matrix.Sites.Length; site += step)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            for (; next < rows.Length; next++)
            {
                ref readonly var row = ref rows[order?[next] ?? next];
                if (step > 0 ? row.First > site : row.End <= site)
                    break;
                if (row.First <= site && site < row.End)
                    front.Add(row);
            }
            front.MoveTo(site);
            Vote(site);
            Explain(site);
        }
    }

    /// <summary>Starts a strain from a residue, however weak.</summary>
    public void Force(Residue residue)
    {
        front.Clear();
        foreach (ref readonly var row in matrix.Rows)
        {
            if (row.First <= residue.Site && residue.Site < row.End)
                front.Add(row);
        }
        front.MoveTo(residue.Site);
        Start(residue, new Carriers(residue, front, mixture, matrix.Sites));
    }

    private int[] RowsByEnd() => [.. Enumerable.Range(0, matrix.Rows.Length).OrderByDescending(row => matrix.Rows[row].End)];

    private void Vote(int site)
    {
        front.Tally();
        if (mixture.IsOpen(site))
        {
            front.Set([.. Enumerable.Range(0, mixture.Count).Select(strain => (strain, front.Elected(strain)))]);
            return;
        }
        float[]?[] gains = new float[matrix.Sites[site].Alleles.Count][];
        for (int strain = 0; strain < mixture.Count; strain++)
        {
            int allele = front.Elected(strain);
            if (allele != mixture[strain].Alleles[site] && (gains[allele] ??= [.. front.Gains(allele)])[strain] > -MutationCost)
            {
                Array.Clear(gains);
                front.Set([(strain, allele)]);
                lastChange[strain] = site;
            }
        }
    }

    private void Explain(int site)
    {
        for (int tries = 0; tries < MostTriesAtSite; tries++)
        {
            var residues = Residue.At(site, matrix.Sites[site].Alleles.Count, front, mixture);
            if (residues.Exists(Resolve))
                continue;
            Unresolved.AddRange(residues);
            return;
        }
    }

    private bool Resolve(Residue residue)
    {
        var carriers = new Lazy<Carriers>(() => new Carriers(residue, front, mixture, matrix.Sites));
        if (!residue.StandsAlone(matrix.Sites[residue.Site]) && !carriers.Value.AreLinked)
            return false;
        if (GiveAway(residue))
            return true;
        // In the first sweep, reads are not yet aligned well enough for a single site to prove a strain.
        if (mixture.Count >= MostStrains || carriers.Value.HaveHome || (opening ? !carriers.Value.AreLinked : IsCatchingUp(residue)))
            return false;
        Start(residue, carriers.Value);
        return true;
    }

    /// <summary>Gives the allele to strains that look like the parent here, if their frequencies add up to its own.</summary>
    private bool GiveAway(Residue residue)
    {
        double[] before = [.. Enumerable.Range(0, mixture.Count).Select(front.Covering)];
        var undo = new List<(int Strain, int Allele)>();
        while (true)
        {
            var gains = front.Gains(residue.Allele)[..mixture.Count];
            int taker = System.Numerics.Tensors.TensorPrimitives.IndexOfMax(gains);
            if (!(gains[taker] > MutationCost) || undo.Count == mixture.Count)
                break;
            undo.Add((taker, mixture[taker].Alleles[residue.Site]));
            front.Set([(taker, residue.Allele)]);
        }
        if (undo.Count == 0)
            return false;

        double expected = undo.Sum(change => before[change.Strain]), seen = undo.Sum(change => front.Covering(change.Strain));
        bool diverged = undo.TrueForAll(change => mixture.Differences(change.Strain, residue.Strain).Count >= Diverged);
        var (more, fewer) = (Math.Max(seen, expected), Math.Min(seen, expected));
        if (more <= fewer * (diverged ? DivergedLeeway : Leeway) || Surprise.Binomial(more, more + fewer, 0.5) < WithinChance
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
        for (int strain = 0; strain < mixture.Count; strain++)
        {
            if (mixture[strain].Alleles[residue.Site] != residue.Allele)
                continue;
            for (int i = 0; i < front.Count; i++)
            {
                if (front[i].First <= lastChange[strain] && lastChange[strain] < front[i].End)
                    return true;
            }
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
        lastChange[mixture.Count] = residue.Site;
        mixture.Add(new Member(alleles, parent.Origin) { Frequency = frequency });
        front.Reweigh();
        front.Tally();
    }
}
