namespace Haplotint.Strains;

/// <summary>
/// The sites of one round: where the drafts differ, and where reads differ from their draft too often.
/// </summary>
internal sealed class SitePanel
{
    // Besides the sure residues, so many doubtful ones become sites: they cost little, and a strain below the error
    // rate shows only in how they are linked.
    private const int DoubtfulSites = 300;
    private const int GapMargin = 8, LongGap = 6;

    private readonly SortedDictionary<(int Column, bool IsBase), Site> found = [];

    public SitePanel(IReadOnlyList<Pileup> pileups, int mostFrequent, bool isFirst, RunContext context)
    {
        Backbone = pileups[mostFrequent].Draft;
        var noise = new NoiseModel(pileups, context);
        var maps = new ColumnMap[pileups.Count];
        var (differences, residues) =
            (new List<Edit>[pileups.Count], new List<(double Surprise, Edit Edit)>[pileups.Count]);
        context.For(pileups.Count, s =>
        {
            maps[s] = new ColumnMap(pileups[s].Draft, Backbone);
            differences[s] = [.. Differences(pileups[s].Draft, maps[s])];
            residues[s] = [.. new SiteFinder(pileups[s], noise).Find(withGaps: !isFirst)
                .Where(found => maps[s].Columns[found.Edit.Position] >= 0)
                .Select(found => (found.Surprise,
                found.Edit with { Position = maps[s].Columns[found.Edit.Position] }))];
        });

        foreach (var edit in differences.SelectMany(edits => edits))
            Add(edit);
        int doubtful = 0;
        foreach (var (surprise, edit) in residues.SelectMany(list => list)
            .OrderByDescending(residue => residue.Surprise))
        {
            if (surprise >= SiteFinder.Sure || (!isFirst && doubtful++ < DoubtfulSites))
                Add(edit);
        }
        Sites = [.. found.Values];
        foreach (var site in Sites)
            Describe(site, noise);
        Views = context.Map(pileups.Count, s => new StrainView(pileups[s].Draft, maps[s], Backbone, Sites));
    }

    public Draft Backbone { get; }

    public Site[] Sites { get; }

    /// <summary>Where the sites lie on each strain's draft.</summary>
    public IReadOnlyList<StrainView> Views { get; }

    private IEnumerable<Edit> Differences(Draft draft, ColumnMap map)
    {
        for (int column = Math.Max(0, map.Start); column < map.End; column++)
        {
            int position = map.Positions[column];
            if (position >= 0 && draft.Bases[position] != Backbone.Bases[column]
                && draft.Bases[position] != Draft.Unknown)
                yield return Pileup.EditOf(column, draft.Bases[position]);
        }
        foreach (var (column, gap) in map.Gaps.Where(gap => gap.Column < Backbone.Length))
            yield return StrainView.EditOf(draft, column, gap);
    }

    private void Add(Edit edit)
    {
        int column = edit.Position;
        bool isBase = !edit.IsGap;
        if (!found.TryGetValue((column, isBase), out var site))
        {
            found[(column, isBase)] = site = new Site(column, !isBase);
            site.Alleles.Add(isBase ? new Edit(column, 1, [Backbone.Bases[column]]) : new Edit(column, 0, []));
        }
        if (site.IndexOf(edit) < 0 && site.Alleles.Count < Limits.AllelesPerSite)
            site.Alleles.Add(edit);
    }

    private void Describe(Site site, NoiseModel noise)
    {
        Edit[] changes = [.. site.Alleles.Skip(1)];
        double[] ceilings = [.. changes.Select(edit => noise.Ceiling(Backbone, edit))];
        site.Ceilings = [ceilings.DefaultIfEmpty(1).Max(), .. ceilings];
        double mean = changes.Select(edit => noise.Mean(Backbone, edit)).DefaultIfEmpty(1).Max();
        if (!site.IsGap)
        {
            site.Grade = Math.Max(0, (int)Math.Round(Math.Log(mean / noise.MeanSubstitution) / Grades.Step));
            return;
        }
        // One grade less, for the gaps that an aligner puts elsewhere.
        site.Grade = Math.Max(0, Grades.Of(mean) - 1);
        site.Reach = GapMargin + Backbone.Run(site.Column, Backbone.Bases[site.Column])
            + changes.Max(edit => edit.Added.Length + edit.Removed);
        site.IsLong = changes.All(edit => edit.Added.Length + edit.Removed >= LongGap);
    }
}
