namespace Haplotint.Fragments;

/// <summary>Fragments that are connected through shared sites, renumbered so that they can be solved alone.</summary>
/// <param name="Fragments">The block's fragments, ordered by first site. Every site has a call.</param>
/// <param name="FragmentIds">For each fragment of the block, its index in the whole set.</param>
/// <param name="SiteIds">For each site of the block, its index in the whole set; rising.</param>
internal sealed record Block(FragmentSet Fragments, int[] FragmentIds, int[] SiteIds)
{
    /// <summary>The blocks in order of their first site. Empty fragments and uncalled sites are in none.</summary>
    public static List<Block> Split(FragmentSet set, Loans? loans = null)
    {
        int[] root = JoinSites(set);
        var (sitesOf, fragmentsOf) = (new List<List<int>>(), new List<List<int>>());
        var (blockOf, localSite) = (new int[set.SiteCount], new int[set.SiteCount]);
        for (int site = 0; site < set.SiteCount; site++)
        {
            if (root[site] < 0)
                continue;
            if (root[site] == site)
            {
                blockOf[site] = sitesOf.Count;
                sitesOf.Add([]);
                fragmentsOf.Add([]);
            }
            var sites = sitesOf[blockOf[site] = blockOf[UnionFind.Root(root, site)]];
            localSite[site] = sites.Count;
            sites.Add(site);
        }

        var byFirstSite = new List<long>(set.Count);
        for (int f = 0; f < set.Count; f++)
        {
            if (!set[f].IsEmpty)
                byFirstSite.Add(((long)set[f][0].Site << 32) | (uint)f);
        }
        byFirstSite.Sort();
        foreach (long key in byFirstSite)
            fragmentsOf[blockOf[key >> 32]].Add((int)key);

        return [.. fragmentsOf.Select((ids, b) =>
            new Block(Renumber(set, ids, localSite, loans), [.. ids], [.. sitesOf[b]]))];
    }

    /// <summary>Whether the called sites from one up to another all lie in one block.</summary>
    public static bool AreConnected(FragmentSet set, int from, int end)
    {
        int[] parent = JoinSites(set);
        return Enumerable.Range(from, Math.Min(end, set.SiteCount) - from).Where(site => parent[site] >= 0)
            .Select(site => UnionFind.Root(parent, site)).Distinct().Count() <= 1;
    }

    private static FragmentSet Renumber(FragmentSet set, List<int> ids, int[] localSite, Loans? loans)
    {
        var builder = new FragmentSet.Builder(ids.Sum(f => set[f].Length), loans);
        var buffer = new Call[ids.Max(f => set[f].Length)];
        foreach (int f in ids)
        {
            var calls = set[f];
            for (int i = 0; i < calls.Length; i++)
                buffer[i] = calls[i] with { Site = localSite[calls[i].Site] };
            builder.Add(buffer.AsSpan(0, calls.Length), set.Copies(f));
        }
        return builder.Build();
    }

    /// <summary>Union-find over sites, in which a root is its block's first site. An uncalled site has -1.</summary>
    private static int[] JoinSites(FragmentSet set)
    {
        var parent = new int[set.SiteCount];
        Array.Fill(parent, -1);
        for (int f = 0; f < set.Count; f++)
        {
            int joined = -1;
            foreach (var call in set[f])
            {
                int root = parent[call.Site] < 0 ? parent[call.Site] = call.Site : UnionFind.Root(parent, call.Site);
                if (joined < 0)
                    joined = root;
                else if (root != joined)
                    joined = parent[Math.Max(root, joined)] = Math.Min(root, joined);
            }
        }
        return parent;
    }
}
