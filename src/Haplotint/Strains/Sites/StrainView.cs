namespace Haplotint.Strains;

/// <summary>The sites as they lie on one strain's draft.</summary>
internal sealed class StrainView
{
    private readonly Draft backbone;
    private readonly Site[] sites;

    public StrainView(Draft draft, ColumnMap map, Draft backbone, Site[] sites)
    {
        (Draft, this.backbone, this.sites) = (draft, backbone, sites);
        Alleles = new byte[sites.Length];
        var gapAt = new Dictionary<int, Gap>();
        foreach (var (column, gap) in map.Gaps)
            gapAt.TryAdd(column, gap);

        var present = new List<(int Site, int Position)>();
        foreach (var (index, site) in sites.Index())
        {
            bool hasGap = gapAt.TryGetValue(site.Column, out var gap) && site.IsGap;
            int position = hasGap ? gap.Offset : map.Positions[site.Column];
            if (position < 0 || position >= draft.Length)
                continue;
            int allele = hasGap ? site.IndexOf(EditOf(draft, site.Column, gap))
                : site.IsGap ? 0 : site.IndexOf(new Edit(site.Column, 1, [draft.Bases[position]]));
            if (allele < 0 && site.IsGap)
                continue;
            Alleles[index] = (byte)Math.Max(0, allele);
            present.Add((index, position));
        }
        Present = [.. present];
        FirstFrom = new int[draft.Length + 2];
        for (int position = 0, next = 0; position < FirstFrom.Length; position++)
        {
            while (next < Present.Length && Present[next].Position < position)
                next++;
            FirstFrom[position] = next;
        }
    }

    public Draft Draft { get; }

    /// <summary>The draft's allele at each site; 0 where it does not have the site.</summary>
    public byte[] Alleles { get; }

    /// <summary>The sites that the draft has, in order.</summary>
    public (int Site, int Position)[] Present { get; }

    /// <summary>For each position, the first entry of <see cref="Present"/> that is not before it.</summary>
    public int[] FirstFrom { get; }

    /// <summary>A draft's gap as an edit of the backbone.</summary>
    public static Edit EditOf(Draft draft, int column, Gap gap) =>
        new(column, Math.Max(0, -gap.Length), draft.Bases[gap.Offset..(gap.Offset + Math.Max(0, gap.Length))]);

    /// <summary>This draft with other alleles.</summary>
    public Draft Spell(byte[] alleles) => Draft.With(
        Present.Where(entry => alleles[entry.Site] != Alleles[entry.Site]).Select(entry =>
        {
            var site = sites[entry.Site];
            Edit had = site.Alleles[Alleles[entry.Site]], wanted = site.Alleles[alleles[entry.Site]];
            // Bases of the backbone that the old allele deleted and the new one does not come back.
            var restored = backbone.Bases.AsSpan(site.Column, had.Removed)[Math.Min(had.Removed, wanted.Removed)..];
            int removed = had.Added.Length + Math.Max(0, wanted.Removed - had.Removed);
            return new Edit(entry.Position, removed, [.. wanted.Added, .. restored]);
        }));
}
