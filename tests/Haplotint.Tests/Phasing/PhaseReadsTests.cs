using System.Text.RegularExpressions;

namespace Haplotint.Tests.Phasing;

/// <summary>How records become fragments, and what links they make.</summary>
public class PhaseReadsTests : PhaseTest
{
    private static readonly string[] DistantSites = [Record(100, "0/1"), Record(9000, "0/1")];

    [Fact]
    public void Mates_link_sites_many_kilobases_apart_even_if_not_proper()
    {
        Write(Pair("a", 100, "A", 9000, "C"), DistantSites);

        Assert.Equal(["A C", "C A"], Haplotypes(Phase()));
    }

    [Theory]
    [InlineData("2D")]
    [InlineData("2D5H")]
    public void A_read_that_ends_in_a_deletion_links_its_sites(string ending)
    {
        Write(Read("a", 100, "AC").Replace("40M\t", $"40M{ending}\t"), Record(100, "0/1"), Record(200, "0/1"));

        Assert.Equal(["A C", "C A"], Haplotypes(Phase()));
    }

    [Theory]
    [InlineData("4S")]
    [InlineData("4I")]
    [InlineData("0M4S")]
    public void A_read_at_a_site_with_no_aligned_base_says_nothing(string cigar)
    {
        string clipped = $"b\t0\tchr1\t100\t60\t{cigar}\t*\t0\t0\tCCCC\tIIII\n";
        Write(Read("a", 100, "AC") + clipped, Record(100, "0/1"), Record(200, "0/1"));

        Assert.Equal(["A C", "C A"], Haplotypes(Phase()));
    }

    [Fact]
    public void Two_pairs_of_one_name_stay_two_molecules()
    {
        Write(Pair("a", 100, "A", 1000, "C") + Pair("a", 2000, "C", 3000, "C"),
            [.. new[] { 100, 1000, 2000, 3000 }.Select(at => Record(at, "0/1"))]);

        Assert.Equal(["100", "100", "2000", "2000"], Phase().Select(call => call.Set));
    }

    [Fact]
    public void Overlapping_mates_count_a_shared_site_once_and_not_at_all_if_they_disagree()
    {
        string[] sites = [Record(100, "0/1"), Record(200, "0/1")];
        Write(Read("a", 100, "AC"), sites);
        int single = Phase()[1].Quality;

        Write(Pair("a", 100, "AC", 100, "AC"), sites);
        Assert.Equal(single, Phase()[1].Quality);
        Write(Pair("a", 100, "AC", 100, "AA"), sites);
        Assert.DoesNotContain(Phase(), call => call.IsPhased);
    }

    [Theory]
    [InlineData(9000, "SA:Z:chr1,80,+,40M,60,0;", true)]
    [InlineData(9000, "", true)]
    [InlineData(70_000, "SA:Z:chr1,80,+,40M,60,0;", false)]
    public void A_supplementary_record_links_if_it_lies_nearby(int position, string tags, bool links)
    {
        Write(Read("a", 100, "C") + Read("a", position, "C", flags: 2048, tags: tags), Record(100, "0/1"),
            Record(position, "0/1"));

        Assert.Equal([links, links], Phase().Select(call => call.IsPhased));
    }

    [Fact]
    public void Interleaved_groups_with_a_guess_between_them_are_two_sets()
    {
        string firm = string.Concat(Enumerable.Range(0, 4)
            .Select(n => Pair($"a{n}", 100, "A", 3000, "A") + Pair($"b{n}", 1000, "A", 4000, "C")));
        Write(firm + Pair("c", 100, "A", 1000, "A") + Pair("d", 100, "A", 1000, "C"),
            [.. new[] { 100, 1000, 3000, 4000 }.Select(at => Record(at, "0/1"))]);

        Assert.Equal(["100", "1000", "100", "1000"], Phase().Select(call => call.Set));
    }

    [Theory]
    [InlineData("40M60D40M", "20=1X19=60N20=1X19=")]
    [InlineData("40M60D40M", "5H19M1P21M60D40M3H")]
    public void Other_ways_to_write_an_alignment_give_the_same_result(string cigar, string other)
    {
        string reads = Reads(3, 100, "AC", "CA");
        Write(reads, Record(100, "0/1"), Record(200, "0/1"));
        string[] expected = Haplotypes(Phase());

        Folder.Write("reads.sam", SamHeader + reads.Replace(cigar, other));

        Assert.Equal(["A C", "C A"], expected);
        Assert.Equal(expected, Haplotypes(Phase()));
    }

    [Fact]
    public void An_equals_sign_in_the_bases_stands_for_the_reference()
    {
        string Masked(string read) => Regex.Replace(read, "(?<=\t)[ACGT]{80}(?=\t)", match =>
            string.Concat(match.Value.Select((letter, i) => i % 40 == 20 && letter == 'C' ? 'C' : '=')));
        Write(Masked(Reads(3, 100, "AC", "CA")), Record(100, "0/1"), Record(200, "0/1"));

        Assert.Equal(["A C", "C A"], Haplotypes(Phase()));
    }

    [Fact]
    public void An_indel_that_the_aligner_placed_elsewhere_in_its_repeat_is_called()
    {
        string reference = Genome[..300] + "GCACACACACACAT" + Genome[314..];
        string Reading(string name, char first, string cigar, string repeat) =>
            $"{name}\t0\tchr1\t81\t60\t{cigar}\t*\t0\t0\t"
            + $"{reference[80..99]}{first}{reference[100..301]}{repeat}{reference[313..380]}\t*\n";
        Write(string.Concat(Enumerable.Range(0, 4).Select(n =>
                Reading($"a{n}", 'A', "231M2D67M", "CACACACACA") + Reading($"b{n}", 'C', "300M", "CACACACACACA"))),
            Record(100, "0/1"), Record(301, "0/1", reference: "GCA", alt: "G"));
        Folder.Write("ref.fa", $">chr1\n{reference}\n");

        Assert.Equal(["A G", "C GCA"], Haplotypes(Phase()));
    }

    [Fact]
    public void An_amplicon_thousands_deep_is_phased_from_a_sample_of_its_reads()
    {
        Write(Reads(5000, 100, "ACA", "CAC"), Record(100, "0/1"), Record(200, "0/1"), Record(300, "0/1"));

        Assert.Equal(["A C A", "C A C"], Haplotypes(Phase()));
    }

    [Fact]
    public void A_site_where_the_reads_hold_more_haplotypes_than_the_ploidy_gets_a_low_quality()
    {
        Write(Reads(20, 100, "AAA", "CCC", "CAC", "CCC"), Record(100, "0/1"), Record(200, "0/1"), Record(300, "0/1"));

        Assert.Equal([false, true, false], Phase().Select(call => call.Quality < 10));
    }

    private static string Pair(string name, int first, string firstBases, int second, string secondBases) =>
        Read(name, first, firstBases, flags: 65, mate: second)
            + Read(name, second, secondBases, flags: 129, mate: first);
}
