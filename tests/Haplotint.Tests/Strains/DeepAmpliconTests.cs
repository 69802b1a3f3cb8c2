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
}
