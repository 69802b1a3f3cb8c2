using Haplotint.Tests.Formats;

namespace Haplotint.Tests.Phasing;

/// <summary>Which records are phased, and what is written into them.</summary>
public class PhaseVariantsTests : PhaseTest
{
    [Fact]
    public void Records_that_cannot_be_phased_pass_through_byte_for_byte()
    {
        string[] untouched =
        [
            Record(200, "./."), Record(210, "0/.", reference: "N"), Record(220, "1", reference: "N"),
            Record(300, "1|1"), Record(400, "0/1", filter: "LowQual"), Record(500, "0/1", alt: "<DEL>"),
            Record(600, "0/1", alt: "*"), Record(700, "0/0", alt: "<NON_REF>", info: "END=790"),
        ];
        Write(Reads(5, 100, "AACAAAAC", "CCCCCCCA"),
            [Record(100, "0/1:7", format: "GT:DP"), .. untouched, Record(800, "1/0", alt: "C,<*>")]);

        var calls = Phase();

        Assert.Equal(untouched, calls[1..^1].Select(call => call.Line + "\n"));
        Assert.Equal(["A C", "C A"], Haplotypes([calls[0], calls[^1]]));
        Assert.Equal("7", calls[0].Fields["DP"]);
        Assert.Equal("", Folder.Bash("bcftools view out.vcf").Errors);
    }

    [Fact]
    public void Old_phasing_is_replaced_or_taken_off()
    {
        Write(Reads(5, 100, "AA", "CC"), Record(100, "|0|1:old:1.5", format: "GT:PS:PQ"),
            Record(200, "1|0:a,b", format: "GT:PSL"), Record(5000, "1|0:old", format: "GT:PS"));

        var calls = Phase();

        Assert.Equal(["A A", "C C"], Haplotypes(calls[..2]));
        Assert.All(
            calls[..2], call => Assert.Equal(("100", "GT PS PQ"), (call.Set, string.Join(' ', call.Fields.Keys))));
        Assert.Equal(Record(5000, "0/1"), calls[2].Line + "\n");
    }

    [Fact]
    public void A_diploid_genotype_that_the_reads_contradict_stays_as_it_is()
    {
        Write(Reads(12, 100, "AAA", "CAC"), Record(100, "0/1"), Record(200, "0/1"), Record(300, "0/1"));

        Assert.Equal([true, false, true], Phase().Select(call => call.IsPhased));
        Assert.Equal(Record(200, "0/1"), Called.Read(Folder["out.vcf"])[1].Line + "\n");
    }

    [Fact]
    public void A_polyploid_dosage_that_the_reads_overrule_is_corrected_unless_it_is_to_be_kept()
    {
        Write(Reads(10, 100, "CAAC", "ACAC", "AACA", "AAAA"),
            Record(100, "0/0/0/1"), Record(200, "0/0/0/1"), Record(300, "0/0/0/1"),
            Record(400, "0/0/0/1:30:9,0,9,9,9:12", format: "GT:GQ:PL:DP", info: "AC=1;AF=0.25;DP=12"));

        var calls = Phase();

        Assert.Equal(["A A A A", "A A C A", "A C A C", "C A A C"], Haplotypes(calls));
        Assert.Equal(("0/0/0/1", ".", ".", "12"),
            (calls[3].Fields["OGT"], calls[3].Fields["GQ"], calls[3].Fields["PL"], calls[3].Fields["DP"]));
        Assert.Contains("\tAC=2;AF=0.5;DP=12\t", calls[3].Line);
        Assert.Equal(1, Summary.ChangedGenotypes);
        Assert.Equal(["A", "A", "A", "C"], Phase(Options with { KeepGenotypes = true })[3].Bases.Order());
    }

    [Fact]
    public void Diploid_genotypes_get_their_dosage_from_the_reads_where_a_bed_file_gives_a_higher_ploidy()
    {
        Write(Reads(12, 100, "CAC", "ACC", "AAA") + Reads(5, 2000, "AC", "CA"),
            [.. new[] { 100, 200, 300, 2000, 2100 }.Select(position => Record(position, "0/1"))]);

        var calls = Phase(Options with { Ploidy = Folder.Write("ploidy.bed", "chr1\t0\t1000\t3\n") });

        Assert.Equal(["A A A", "A C C", "C A C"], Haplotypes(calls[..3]));
        Assert.Equal(["A C", "C A"], Haplotypes(calls[3..]));
        Assert.Equal(["0/1", "0/1", "0/1", null, null], calls.Select(call => call.Fields.GetValueOrDefault("OGT")));
        Assert.Contains(Notes, note => note.Contains("ploidy 3"));
    }

    [Fact]
    public void Sites_without_genotypes_get_them_from_the_reads()
    {
        Write(Reads(15, 100, "CAAG", "AACG", "AACC"));
        Folder.Write("in.vcf",
            string.Concat(new[] { 100, 200, 300, 400, 900 }.Select(at => $"chr1\t{at}\t.\tA\tC,G\t.\t.\t.\n")));

        var calls = Phase(Options with { Ploidy = "3" });

        Assert.Equal(["A C C", "A C G", "C A G"], Haplotypes([calls[0], calls[2], calls[3]]));
        Assert.Equal(("0/0/0", "././."), (calls[1].Genotype, calls[4].Genotype));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(8)]
    public void Two_haplotypes_with_equal_reads_get_equal_copies_however_many_sites_part_them(int ploidy)
    {
        string one = "ACCAACACCAACCACA", other = "CAACCACAACCAACAC";
        Write(Reads(5 * ploidy / 2, 100, one, other),
            [.. Enumerable.Range(1, one.Length).Select(n => Record(100 * n, "0/1"))]);

        var calls = Phase(Options with { Ploidy = $"{ploidy}" });

        Assert.All(calls, call => Assert.Equal(ploidy / 2, call.Bases.Count(letter => letter == "C")));
        // At ploidy 4, 1:3 and 3:1 each explain ten reads of either kind 0.75^10 times as well.
        Assert.All(calls, call => Assert.InRange(call.Quality, 5, 10));
    }

    [Fact]
    public void Each_record_is_phased_at_the_ploidy_of_its_own_genotype()
    {
        Write(Reads(8, 100, "CA", "AC", "AA") + Reads(5, 300, "AC", "CA"),
            Record(100, "0/0/1"), Record(200, "0/0/1"), Record(300, "0/1"), Record(400, "0/1"));

        var calls = Phase();

        Assert.Equal(["A A", "A C", "C A"], Haplotypes(calls[..2]));
        Assert.Equal(["A C", "C A"], Haplotypes(calls[2..]));
    }

    [Fact]
    public void One_sample_among_hundreds_is_phased_past_512_megabases_and_can_be_phased_again()
    {
        const int Far = 600_000_000;
        string Shifted(string lines, int column) =>
            string.Concat(lines.TrimEnd().Split('\n').Select(line => string.Join(
            '\t', line.Split('\t').Select((cell, i) => i == column ? $"{int.Parse(cell) + Far}" : cell)) + "\n"));
        string all = string.Join('\t', Enumerable.Repeat("1/0", 300));
        string names = string.Join('\t', Enumerable.Range(0, 300).Select(n => $"s{n}"));
        Folder.Write("reads.sam",
            "@SQ\tSN:chr1\tLN:700000000\n@RG\tID:x\tSM:s7\n" + Shifted(Reads(4, 100, "AC", "CA"), 3));
        Folder.Write("in.vcf", $"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{names}\n"
            + Shifted(Record(100, all) + Record(200, all), 1));
        var options = Options with { Reads = Options.Reads with { Reference = null } };

        Assert.All(Phase(options), call => Assert.Equal(299, call.Line.Split('\t').Count(cell => cell == "1/0")));
        Assert.Equal(["A C", "C A"], Haplotypes(Called.Read(Folder["out.vcf"], 7)));
        File.Copy(Folder["out.vcf"], Folder["in.vcf"], overwrite: true);
        Phase(options);
        Assert.Equal(File.ReadLines(Folder["in.vcf"]).Count(), File.ReadLines(Folder["out.vcf"]).Count());
        Assert.Equal(["A C", "C A"], Haplotypes(Called.Read(Folder["out.vcf"], 7)));
    }

    [Fact]
    public void A_site_split_over_two_records_has_its_alts_on_different_haplotypes()
    {
        Write(Reads(6, 100, "AC", "CG"), Record(100, "0/1"), Record(200, "0/1"), Record(200, "0/1", alt: "G"));

        Assert.Equal(["A C A", "C A G"], Haplotypes(Phase()));
    }

    [Fact]
    public void A_substitution_inside_a_deletion_lies_on_the_other_haplotype()
    {
        string deleting = string.Concat(Enumerable.Range(0, 6).Select(n =>
            $"d{n}\t0\tchr1\t51\t60\t147M5D48M\t*\t0\t0\t{Genome[50..99]}C{Genome[100..197]}{Genome[202..250]}\t*\n"));
        Write(deleting + Reads(6, 100, "AG"), Record(100, "0/1"),
            Record(197, "0/1", reference: Genome[196..202], alt: Genome[196..197]), Record(200, "0/1", alt: "G"));

        Assert.Equal([$"A {Genome[196..202]} G", $"C {Genome[196]} A"], Haplotypes(Phase()));
    }

    [Fact]
    public void Of_several_samples_only_those_with_reads_change()
    {
        Write("");
        Folder.Write("in.vcf", "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tone\ttwo\tthree\n"
            + Record(100, "0/1\t1|0\t0/1") + Record(200, "0/1\t0/1\t0/1"));
        string Named(string sample, string reads) =>
            Folder.Write($"{sample}.sam", $"{SamHeader}@RG\tID:x\tSM:{sample}\n{reads}");
        string[] files = [Named("three", Reads(4, 100, "AA", "CC")), Named("one", Reads(4, 100, "AC", "CA"))];

        var first = Phase(Options with { Reads = Options.Reads with { Paths = files } });

        Assert.Equal(["A C", "C A"], Haplotypes(first));
        Assert.Equal(["1|0", "0/1"], Called.Read(Folder["out.vcf"], 1).Select(call => call.Genotype));
        Assert.Equal(["A A", "C C"], Haplotypes(Called.Read(Folder["out.vcf"], 2)));
    }

    [Fact]
    public void Outside_the_region_nothing_changes()
    {
        Write(Reads(4, 100, "ACA", "CAC"), Record(100, "0/1"), Record(200, "0/1"), Record(300, "1|0"));

        var calls = Phase(Options with { Reads = Options.Reads with { Regions = ["chr1:1-250"] } });

        Assert.Equal(["A C", "C A"], Haplotypes(calls[..2]));
        Assert.Equal(Record(300, "1|0"), calls[2].Line + "\n");
    }

    [Fact]
    public void Nothing_to_phase_gives_the_records_back_with_a_warning()
    {
        Write(Reads(2, 100, "C"), Record(100, "1/1"));

        Assert.Equal(Record(100, "1/1"), Assert.Single(Phase()).Line + "\n");
        Assert.Contains(Notes, note => note.Contains("nothing was phased"));
    }

    [Theory]
    [InlineData("chr1\t200\t.\tA\tC", "chr1\t100\t.\tA\tC", "0/1", "chr1:100 comes after chr1:200")]
    [InlineData("chr1\t100\t.\tA\tC", "chr1\t200\t.\tT\tC", "0/1", "chr1:200: REF is T, but the reference has A")]
    [InlineData("X\t100\t.\tA\tC", "X\t200\t.\tA\tC", "0/1", "share no contig")]
    [InlineData("chr1\t100\t.\tA\tC", "chr1\t200\t.\tA\tC", "0/0/0/0/0/0/0/0/0/0/0/0/1", "the limit is 12")]
    public void A_record_that_cannot_be_right_is_named_and_nothing_is_written(
        string first, string second, string genotype, string cause)
    {
        Write(Reads(2, 100, "AA"), $"{first}\t.\t.\t.\tGT\t{genotype}\n", $"{second}\t.\t.\t.\tGT\t{genotype}\n");

        Assert.Contains(cause, Samples.Refusal(() => Phase(threads: 2)));
        Assert.False(File.Exists(Folder["out.vcf"]));
    }
}
