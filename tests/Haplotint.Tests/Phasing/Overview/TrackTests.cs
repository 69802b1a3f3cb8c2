using Haplotint.Phasing.Overview;

namespace Haplotint.Tests.Phasing.Overview;

public class TrackTests
{
    [Fact]
    public void Widening_the_bins_loses_no_site()
    {
        var track = new Track("S", "chr1");
        foreach (int position in new[] { 1, 7, 8, 15, 40 })
            track.At(position, shift: 0).AddPhased(quality: 2 * position, [1, position]);

        track.Widen(shift: 3);

        Assert.Equal([(1, 7, 2, 0, 8f), (8, 15, 2, 1, 23f), (40, 40, 1, 1, 40f)],
            track.Bins.Select(bin => (bin.Start, bin.End, bin.Phased, bin.Sure, bin.Depths[1])));
    }

    [Fact]
    public void The_best_are_kept_and_of_equals_the_earlier()
    {
        var best = new Best<string>(3);
        foreach (var (name, score) in new[] { ("a", 1), ("b", 2), ("c", 2), ("d", 9), ("e", 2) })
            best.Add(name, score);

        Assert.Equal(("dbc", "bcd"), (string.Concat(best.Items), string.Concat(best.InOrderAdded)));
    }
}
