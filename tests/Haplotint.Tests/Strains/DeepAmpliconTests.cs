using Haplotint.Strains;

namespace Haplotint.Tests.Strains;

public class DeepAmpliconTests : VirusSample
{
    [Fact]
    public void A_strain_of_one_read_in_a_thousand_is_found_in_an_amplicon_100000_deep()
    {
        string common = Reference[300..420], rare = Change(common, 30, 60, 90);
        AddLongReads(common, 99_900, 0.002, 0, start: 300);
        AddLongReads(rare, 100, 0.002, 0, start: 300);

        var result = Find();

        Assert.Equal([common, rare], Sequences(result).Select(sequence => sequence.Trim('N')));
        Assert.Equal(0.001, result.Strains[1].Frequency, 0.0001);
    }

    [Fact]
    public void Reads_deep_enough_to_be_shared_out_give_the_true_strains_alike_on_one_thread_and_three()
    {
        string[] strains = [.. Enumerable.Range(0, 3).Select(_ => Diverge(Reference[..600], 15))];
        foreach (var (strain, reads) in strains.Zip([2000, 1000, 300]))
            AddLongReads(strain, reads, 0.02, 0.01);

        var results = new[] { 1, 3 }
            .Select(threads => StrainFinder.Find(Options(), Context with { Threads = threads }).Segments[0]).ToList();

        // The rarest differs from the others so near its end that its reads are clipped there.
        Assert.Equal(strains.Select(strain => strain[..580]), Sequences(results[0]).Select(found => found[..580]));
        Assert.All(strains.Zip(Sequences(results[0])), pair => Assert.DoesNotContain(
            pair.First.Zip(pair.Second), bases => bases.Second != 'N' && bases.Second != bases.First));
        Assert.Equal(results[0].Reads, results[1].Reads);
        Assert.Equal(results[0].MisfitByCount, results[1].MisfitByCount);
    }
}
