using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Haplotint.Fragments;

namespace Haplotint.Coloring.Mixture;

/// <summary>
/// Groups sites that are firmly linked. Distant mates can weave two such groups into each other with only a weak
/// link between them, which no cut at a single place would show.
/// </summary>
internal sealed class SiteGroups
{
    private static readonly double[] Levels = [Link.Certain, 30, 10];

    private readonly MixtureFit fit;
    private readonly int[] parent;
    private readonly int[] sizes;
    private readonly bool[] varies;

    // The fragments that still touch several groups.
    private readonly List<int> bridges;
    private readonly Dictionary<(int, int), int> links = [];
    private readonly int[] support;
    private readonly List<int> touched = [];
    private double mergedAt = double.PositiveInfinity;

    /// <summary>Starts with the groups whose links are certain.</summary>
    public SiteGroups(MixtureFit fit)
    {
        this.fit = fit;
        parent = [.. Enumerable.Range(0, fit.Priors.Length)];
        sizes = [.. parent.Select(_ => 1)];
        varies = [.. parent.Select(site => fit.Haplotypes[site].ContainsAnyExcept(fit.Haplotypes[site][0]))];
        support = new int[parent.Length];
        bridges = [.. Enumerable.Range(0, fit.Fragments.Count)];
        Count = parent.Length;

        // Neighboring sites make up nearly all links, and need no dictionary.
        var toNext = new int[parent.Length];
        foreach (int f in bridges)
        {
            var calls = fit.Fragments[f];
            for (int i = 1, own = Source(f); i < calls.Length; i++)
            {
                if (calls[i].Site == calls[i - 1].Site + 1 && toNext[calls[i - 1].Site] < 2 * Link.Certain)
                    toNext[calls[i - 1].Site] += Joint(Support(calls[i - 1], own), Support(calls[i], own));
            }
        }
        for (int site = 1; site < parent.Length; site++)
        {
            if (toNext[site - 1] >= Link.Certain)
                Join(site - 1, site);
        }
        Merge(Link.Certain);
    }

    private SiteGroups(SiteGroups other)
    {
        (fit, varies, support, Count, mergedAt) = (other.fit, other.varies, other.support, other.Count, other.mergedAt);
        (parent, sizes, bridges) = ([.. other.parent], [.. other.sizes], [.. other.bridges]);
    }

    public int Count { get; private set; }

    /// <summary>Whether there is nothing to part: at most one group has more than one site.</summary>
    public bool AreOne =>
        Enumerable.Range(0, parent.Length).Count(site => parent[site] == site && sizes[site] > 1) <= 1;

    /// <summary>
    /// The groups of several sites as they stand now, and after joining at lower and lower odds, which leaves this
    /// grouping as it is. One with most of the sites is left out: exchanging on it is exchanging on the rest.
    /// </summary>
    public IEnumerable<List<int[]>> MinorGroups()
    {
        var groups = new SiteGroups(this);
        foreach (double odds in Levels)
        {
            groups.Merge(odds);
            if (groups.AreOne)
                break;
            yield return [.. Enumerable.Range(0, parent.Length).GroupBy(groups.GroupOf).Select(sites => sites.ToArray())
                .Where(sites => sites.Length > 1 && 2 * sites.Length <= parent.Length)];
        }
    }

    /// <summary>The site that stands for this one's group.</summary>
    public int GroupOf(int site) => UnionFind.Root(parent, site);

    /// <summary>Joins groups for as long as any two have a link with these Phred-scaled odds.</summary>
    public void Merge(double odds)
    {
        for (int before = int.MaxValue; Count < before && Count > 1 && odds < mergedAt;)
        {
            before = Count;
            foreach (var ((first, second), link) in MeasureLinks())
            {
                if (link >= odds)
                    Join(first, second);
            }
        }
        mergedAt = Math.Min(mergedAt, odds);
    }

    /// <summary>
    /// Lets each lone site join the group it is best linked to: its own quality will tell how weakly.
    /// </summary>
    public void AdoptLoneSites()
    {
        if (AreOne)
            return;
        foreach (var ((first, second), link) in MeasureLinks().OrderByDescending(pair => pair.Value))
        {
            if (link > 0 && Math.Min(sizes[GroupOf(first)], sizes[GroupOf(second)]) == 1)
                Join(first, second);
        }
    }

    private Dictionary<(int, int), int> MeasureLinks()
    {
        links.Clear();
        bridges.RemoveAll(f => !AddLinks(f));
        return links;
    }

    /// <summary>Links each group that a fragment touches to the one that tells its source best.</summary>
    private bool AddLinks(int fragment)
    {
        int own = Source(fragment), anchor = -1;
        touched.Clear();
        foreach (var call in fit.Fragments[fragment])
        {
            if (!varies[call.Site])
                continue;
            int group = GroupOf(call.Site);
            if (touched.Count == 0 || (touched[^1] != group && !touched.Contains(group)))
                touched.Add(group);
            support[group] += Support(call, own);
        }
        foreach (int group in touched)
            anchor = anchor < 0 || support[group] > support[anchor] ? group : anchor;
        foreach (int group in touched)
        {
            if (group != anchor)
            {
                var pair = (Math.Min(group, anchor), Math.Max(group, anchor));
                int joint = Joint(support[group], support[anchor]);
                CollectionsMarshal.GetValueRefOrAddDefault(links, pair, out _) += joint;
            }
        }
        foreach (int group in touched)
            support[group] = 0;
        return touched.Count > 1;
    }

    private int Source(int fragment) => TensorPrimitives.IndexOfMin<int>(fit.Mismatches(fragment));

    /// <summary>
    /// How much a call speaks for its fragment's source. Where all haplotypes are alike, it says nothing.
    /// </summary>
    private int Support(Call call, int source) =>
        !varies[call.Site] ? 0 : fit.Haplotypes[call.Site][source] == call.Allele ? call.Weight : -call.Weight;

    /// <summary>A fragment links two parts as firmly as the weaker part holds.</summary>
    private static int Joint(int first, int second)
    {
        int weaker = Math.Min(Math.Abs(first), Math.Abs(second));
        return Math.Sign(first) * Math.Sign(second) * Math.Min(weaker, Lanes.SurestFragment);
    }

    private void Join(int first, int second)
    {
        (first, second) = (GroupOf(first), GroupOf(second));
        if (first == second)
            return;
        int root = Math.Min(first, second);
        parent[Math.Max(first, second)] = root;
        sizes[root] = sizes[first] + sizes[second];
        Count--;
    }
}
