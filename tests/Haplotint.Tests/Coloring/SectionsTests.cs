using Haplotint.Coloring;
using Haplotint.Fragments;

namespace Haplotint.Tests;

public class SectionsTests
{
    private const int K = 5, Sites = 4000;

    private readonly FragmentSet block;
    private readonly int[] truth;

    /// <summary>Fragments of 10 to 19 calls in order of first site, with one call in 30 drawn at random.</summary>
    public SectionsTests()
    {
        var random = new Random(1);
        byte[][] haplotypes = [.. Enumerable.Range(0, K).Select(_ => random.GetItems<byte>([0, 1, 2], Sites + 20))];
        truth = [.. Enumerable.Range(0, 4 * Sites).Select(_ => random.Next(K))];
        var builder = new FragmentSet.Builder();
        foreach (var (f, own) in truth.Index())
        {
            builder.Add([.. Enumerable.Range(f / 4, 10 + random.Next(10)).Select(site =>
                new Call(site, random.Next(30) == 0 ? (byte)random.Next(3) : haplotypes[own][site]))]);
        }

        block = builder.Build();
    }

    [Fact]
    public void Sections_that_each_name_the_true_colors_differently_are_joined_to_the_truth()
    {
        var sections = Sections.Of(block, K, RunContext.Serial);
        int[][] colors = [.. Enumerable.Range(0, sections.Count).Select(section =>
        {
            var cut = sections.Cut(section);
            int first = Enumerable.Range(0, block.Count).First(f => IsCopy(cut, f));
            return truth[first..(first + cut.Count)].Select(color => (color * (1 + section) + section) % K).ToArray();
        })];

        Assert.Equal(4, sections.Count);
        Assert.Equal(truth, sections.Join(colors, mend: false).Colors);
    }

    [Fact]
    public void A_long_block_costs_no_more_than_its_truth_and_is_the_same_on_three_threads()
    {
        int[] colors = new ColoringEngine(new EngineOptions(), RunContext.Serial).Color(block, K);

        Assert.InRange(RandomFragments.Recount(block, colors), 1, RandomFragments.Recount(block, truth));
        Assert.Equal(colors, new ColoringEngine(new EngineOptions(), new RunContext { Threads = 3 }).Color(block, K));
    }

    [Fact]
    public void One_fragment_that_spans_the_block_keeps_it_whole()
    {
        var builder = new FragmentSet.Builder();
        builder.Add([new Call(0, 0), new Call(Sites - 1, 0)]);
        for (int f = 0; f < block.Count; f++)
            builder.Add(block[f]);

        Assert.Null(Sections.Of(builder.Build(), K, RunContext.Serial));
    }

    [Fact]
    public void Even_and_odd_sites_that_are_linked_only_at_the_start_stay_linked_to_the_end()
    {
        byte[] alleles = new Random(2).GetItems<byte>([0, 1], 20_010);
        var builder = new FragmentSet.Builder();
        builder.Add([new Call(0, alleles[0]), new Call(1, alleles[1])]);
        for (int f = 0; f < 80_000; f++)
        {
            builder.Add([.. Enumerable.Range(0, 5).Select(i => f / 4 + 2 * i)
                .Select(site => new Call(site, (byte)(alleles[site] ^ f % 2)))]);
        }

        Assert.Equal(0, Solution.Find(builder.Build(), 2, new EngineOptions(), RunContext.Serial).Mec);
    }

    private bool IsCopy(FragmentSet cut, int first) => Enumerable.Range(0, 3).All(f =>
        cut[f].ToArray().Select(call => call.Allele).SequenceEqual(block[first + f].ToArray().Select(c => c.Allele)));
}
