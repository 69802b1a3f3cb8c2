using Haplotint.Alleles;
using Haplotint.Fragments;

namespace Haplotint.Phasing;

/// <summary>
/// One sample's sites of one ploidy in a stretch, and in its two neighbors as far as its fragments reach.
/// Windows are solved independently; the sites in the margins serve to link them.
/// </summary>
internal sealed class Window
{
    /// <summary>More reads than this for each haplotype add time, and nothing to the result.</summary>
    public const int DepthPerHaplotype = 100;

    private readonly FragmentJoiner joiner = new();

    private Window(SampleStretch? before, SampleStretch core, SampleStretch? after, int ploidy)
    {
        Ploidy = ploidy;
        int last = core.Sites[^1].Variant.Position, from = int.MaxValue, to = 0;
        foreach (var record in core.Calls.Records)
            from = Math.Min(from, Math.Min(record.Start, record.Molecule.Anchor));
        foreach (var record in after?.Calls.Records ?? [])
            to = Math.Min(record.Start, record.Molecule.Anchor) <= last ? Math.Max(to, record.End) : to;

        CoreStart = Take(before, from, int.MaxValue);
        CoreEnd = Take(core, 0, int.MaxValue);
        Take(after, 0, to);
    }

    public int Ploidy { get; }

    public List<Site> Sites { get; } = [];

    /// <summary>The first site of the stretch itself.</summary>
    public int CoreStart { get; }

    /// <summary>One past its last.</summary>
    public int CoreEnd { get; }

    /// <summary>A window for each sample and each ploidy that it has in the middle stretch.</summary>
    public static IEnumerable<Window> Around((Stretch? Before, Stretch Core, Stretch? After) stretches)
    {
        foreach (var (sample, core) in stretches.Core.Samples.Index())
        {
            foreach (int ploidy in core.Sites.Select(site => site.Ploidy).Distinct())
                yield return new(stretches.Before?.Samples[sample], core, stretches.After?.Samples[sample], ploidy);
        }
    }

    /// <summary>All fragments. <paramref name="firstRecords"/> receives each one's first record.</summary>
    public FragmentSet AllFragments(Loans loans, List<RecordCalls>? firstRecords = null) =>
        joiner.Join(Sites.Count, firstRecords, loans);

    /// <summary>
    /// The fragments, which come in random order, less those that call only sites already deep enough.
    /// </summary>
    public FragmentSet EnoughFragments(Loans loans)
    {
        var fragments = AllFragments(loans);
        var (depths, kept) = (new int[fragments.SiteCount], new List<int>(fragments.Count));
        for (int f = 0; f < fragments.Count; f++)
        {
            bool needed = false;
            foreach (var call in fragments[f])
                needed |= depths[call.Site]++ < DepthPerHaplotype * Ploidy;
            if (needed)
                kept.Add(f);
        }
        if (kept.Count == fragments.Count)
            return fragments;
        var builder = new FragmentSet.Builder(kept.Sum(f => fragments[f].Length), loans);
        kept.ForEach(f => builder.Add(fragments[f]));
        return builder.Build(fragments.SiteCount);
    }

    private int Take(SampleStretch? stretch, int start, int end)
    {
        if (stretch is null)
            return Sites.Count;
        var siteOf = new int[stretch.Sites.Count];
        foreach (var (index, site) in stretch.Sites.Index())
        {
            bool wanted = site.Ploidy == Ploidy && site.Variant.Position >= start && site.Variant.Position < end;
            siteOf[index] = wanted ? Sites.Count : -1;
            if (wanted)
                Sites.Add(site);
        }
        joiner.Add(stretch.Calls, siteOf);
        return Sites.Count;
    }
}
