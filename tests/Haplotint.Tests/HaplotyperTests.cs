namespace Haplotint.Tests;

public class HaplotyperTests
{
    [Fact]
    public void Fragments_in_memory_give_their_haplotypes_blocks_and_assignments()
    {
        AlleleCall[][] fragments =
            [[new(1, 2), new(0, 0)], [new(0, 1), new(1, 0)], [], [new(0, 0), new(1, 2)], [new(3, 1)]];

        var result = Haplotyper.Solve(fragments, 2);

        Assert.Equal([0, 2, null], result.Haplotypes[result.Assignments[0].Value].Take(3));
        Assert.Equal([1, 0, null], result.Haplotypes[result.Assignments[1].Value].Take(3));
        Assert.Equal([[0, 1], [3]], result.Blocks);
        Assert.Equal((0, null), (result.Mec, result.Assignments[2]));
    }

    [Fact]
    public void No_fragments_give_haplotypes_without_sites() =>
        Assert.Equal([[], []], Haplotyper.Solve([], 2).Haplotypes);

    [Theory]
    [InlineData(-1, 0, 2)]
    [InlineData(1, 16, 2)]
    [InlineData(0, 1, 2)]
    [InlineData(1, 0, 65)]
    public void A_number_out_of_range_or_a_site_called_twice_is_refused(int site, int allele, int haplotypes) =>
        Assert.ThrowsAny<ArgumentException>(() => Haplotyper.Solve([[new(0, 0), new(site, allele)]], haplotypes));

    [Fact]
    public void A_cancelled_run_stops() => Assert.Throws<OperationCanceledException>(() =>
        Haplotyper.Solve([[new(0, 0), new(1, 1)]], 2, cancellation: new CancellationToken(canceled: true)));
}
