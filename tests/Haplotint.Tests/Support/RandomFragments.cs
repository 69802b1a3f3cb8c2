using Haplotint.Fragments;

namespace Haplotint.Tests;

/// <summary>Fragments drawn from random haplotypes, with errors, holes and distant mates.</summary>
internal static class RandomFragments
{
    public static FragmentSet Draw(
        int seed, int count, int sites, int haplotypes, int length = 8, int alleles = 2, double error = 0.05,
        int maxWeight = 1)
    {
        var random = new Random(seed);
        var truth = Enumerable.Range(0, haplotypes)
            .Select(_ => Enumerable.Range(0, sites).Select(_ => random.Next(alleles)).ToArray()).ToArray();
        var builder = new FragmentSet.Builder();
        for (int f = 0; f < count; f++)
        {
            var source = truth[random.Next(haplotypes)];
            var calls = new List<Call>();
            for (int site = random.Next(sites), n = 1 + random.Next(length); n > 0 && site < sites; n--)
            {
                int allele = random.NextDouble() < error ? random.Next(alleles) : source[site];
                calls.Add(new Call(site, (byte)allele, (byte)(1 + random.Next(maxWeight))));
                site += random.Next(10) == 0 ? 1 + random.Next(sites / 3 + 1) : 1;
            }
            builder.Add([.. calls]);
        }
        return builder.Build(sites);
    }

    /// <summary>Rows such as "01-1": allele digits, and - for no call.</summary>
    public static FragmentSet Parse(params string[] rows)
    {
        var builder = new FragmentSet.Builder();
        foreach (string row in rows)
            builder.Add(
                [.. row.Index().Where(c => c.Item != '-').Select(c => new Call(c.Index, (byte)(c.Item - '0')))]);
        return builder.Build(rows[0].Length);
    }

    /// <summary>The weighted MEC of a coloring, counted from nothing.</summary>
    public static long Recount(FragmentSet set, int[] colors) => Enumerable.Range(0, set.Count)
        .SelectMany(f => set[f].ToArray().Select(call => (call, color: colors[f], weight: call.Weight * set.Copies(f))))
        .GroupBy(x => (x.call.Site, x.color))
        .Sum(cell => cell.Sum(x => x.weight) - cell.GroupBy(x => x.call.Allele).Max(same => same.Sum(x => x.weight)));
}
