using Haplotint.Fragments;

namespace Haplotint.Tests;

public class BlockTests
{
    [Fact]
    public void Interleaved_mates_that_share_no_site_are_separate_blocks()
    {
        var blocks = Block.Split(RandomFragments.Parse("-1--1-", "0--1--", "------", "---0-1"));

        Assert.Equal([[0, 3, 5], [1, 4]], blocks.Select(block => block.SiteIds));
        Assert.Equal([[1, 3], [0]], blocks.Select(block => block.FragmentIds));
        Assert.Equal([new Call(1, 0), new Call(2, 1)], blocks[0].Fragments[1].ToArray());
    }

    [Fact]
    public void Identical_fragments_merge_into_one_with_their_count()
    {
        var merged = RandomFragments.Parse("01-", "-11", "01-", "011", "01-").MergeIdentical(out int[] mergedOf);

        Assert.Equal([0, 1, 0, 2, 0], mergedOf);
        Assert.Equal([3, 1, 1], Enumerable.Range(0, merged.Count).Select(merged.Copies));
    }
}
