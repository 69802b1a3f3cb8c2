using Haplotint.Formats;
using static Haplotint.Tests.Formats.Samples;

namespace Haplotint.Tests.Formats;

public class ReadSourceTests : FileTest
{
    private static readonly string[] Reads = SortedReads(4000);
    private static readonly string[] AllNames = [.. Reads.Select(line => line.Split('\t')[0])];

    [Theory]
    [InlineData("cp in.sam x", false)]
    [InlineData("gzip -c in.sam > x", false)]
    [InlineData("sed 's/$/\\r/' in.sam > x", false)]
    [InlineData("samtools view -b in.sam > x", false)]
    [InlineData("samtools view -b in.sam > x; samtools index x", false)]
    [InlineData("samtools view -b in.sam > x; samtools index -c x", false)]
    [InlineData("samtools view -b in.sam | gunzip > x", false)]
    [InlineData("samtools sort -n -O bam in.sam > x", false)]
    [InlineData("samtools sort -n -O sam in.sam > x", false)]
    [InlineData("samtools view -O cram,no_ref in.sam > x", false)]
    [InlineData("samtools view -O cram,no_ref in.sam > x; samtools index x", false)]
    [InlineData("samtools view -b in.sam > x; samtools index x; touch -d yesterday x.bai", true)]
    [InlineData("samtools view -b in.sam > x; echo junk > x.bai", true)]
    [InlineData("head -3000 in.sam | samtools view -b > x; samtools index x; samtools view -b in.sam > x; touch x.bai",
        true)]
    [InlineData("samtools view -u in.sam > x; samtools index x; samtools view -b in.sam > x; touch x.bai", true)]
    [InlineData("head -99 in.sam | samtools view -O cram,no_ref > x; samtools index x; samtools view -O cram,no_ref "
        + "in.sam > x", true)]
    public void Any_format_order_and_index_gives_the_reads_in_coordinate_order(string make, bool stale)
    {
        Folder.Write("in.sam", TwoContigs + string.Concat(Reads));
        Folder.Bash(make);

        using (var source = Open(new ReadOptions { TempDir = Folder["tmp"], SortBytes = 10_000 }, "x"))
        {
            Assert.Equal(AllNames, source.Names());
            // Read i starts at 7 i and is 100 long, so 7000 to 7014 meets reads 986 to 1001.
            Assert.Equal(AllNames[2986..3002], source.Names(1, 7000, 7014));
            Assert.Equal(AllNames[986..1002], source.Names(0, 7000, 7014));
        }
        Assert.Equal(stale ? 1 : 0, Notes.Count);
        Assert.True(!Directory.Exists(Folder["tmp"]) || Directory.GetFileSystemEntries(Folder["tmp"]) is []);
    }

    [Fact]
    public void Several_threads_read_stretches_of_one_contig_at_once()
    {
        Folder.Write("in.sam", TwoContigs + string.Concat(Reads));
        using var source = Open(new ReadOptions { DecompressionThreads = 1 }, "in.sam");

        new RunContext { Threads = 4 }.For(40, i =>
            Assert.Equal(AllNames[(i * 40 + 86)..(i * 40 + 200)], source.Names(0, 700 + i * 280, 1400 + i * 280)));
    }

    [Fact]
    public void Files_are_merged_and_each_read_knows_its_group_and_shared_contig()
    {
        Folder.Write("a.sam", TwoContigs + "@RG\tID:x\tSM:s\n@RG\tID:y\tSM:s\n"
            + Sam("a", 10, contig: "chr2", tags: "RG:Z:y") + Sam("c", 30, contig: "chr2", tags: "RG:Z:x")
            + Sam("d", 40, contig: "chr2"));
        Folder.Write("b.sam", "@SQ\tSN:2\tLN:100000\n" + Sam("b", 20, contig: "2"));
        using var source = Open(new ReadOptions(), "a.sam", "b.sam");

        var seen = source.Select(1, read => (read.Contig, read.Start, source.Groups[read.Group].Id, read.Group));

        Assert.Equal([(1, 9, "y", 1), (1, 19, null, 3), (1, 29, "x", 0), (1, 39, null, 2)], seen);
        Assert.Contains("\"2\"", Assert.Single(Notes));
    }

    [Fact]
    public void Files_aligned_to_contigs_of_different_lengths_are_refused()
    {
        Folder.Write("a.sam", TwoContigs + Sam("a", 1));
        Folder.Write("b.sam", "@SQ\tSN:chr1\tLN:99\n" + Sam("b", 1));

        Assert.Contains("same reference", Refusal(() => Open(new ReadOptions(), "a.sam", "b.sam")));
        Assert.Contains("given twice", Refusal(() => Open(new ReadOptions(), "a.sam", "./a.sam")));
    }

    [Fact]
    public void Unusable_records_are_counted_once_by_reason_and_supplementary_ones_are_kept()
    {
        Folder.Write("in.sam", TwoContigs + Sam("good", 1) + Sam("supplementary", 2, 2048) + Sam("a", 3, 256)
            + Sam("b", 4, 512)
            + Sam("c", 5, 1024) + Sam("d", 6, mapq: 19) + Sam("e", 7, bases: "*") + Sam("f", 8, 4, cigar: "*")
            + Sam("g", 0, 4, "*", cigar: "*"));
        using var source = Open(new ReadOptions(), "in.sam");

        Assert.Equal(["good", "supplementary"], source.Names(0, 0, 5));
        Assert.Empty(source.Names(0, 5, 100));
        Assert.Equal("2 unmapped, 1 secondary, 1 QC-failed, 1 duplicate, 1 below --min-mapq, 1 without bases or CIGAR",
            source.Skipped.ToString());
    }

    [Theory]
    [InlineData(0, "", "", null, 1, "gave no mapping qualities")]
    [InlineData(255, "", "", null, 1, "gave no mapping qualities")]
    [InlineData(0, "@PG\tID:bwa\n", "AS:i:4", null, 0, "--min-mapq 0")]
    [InlineData(0, "@PG\tID:bwa\n", "", null, 1, "--min-mapq 1")]
    [InlineData(0, "@PG\tID:bwa\n", "", 1, 0, "--min-mapq 0")]
    public void A_file_without_mapping_qualities_is_used_unless_its_aligner_means_a_repeat(
        int mapq, string program, string tags, int? asked, int used, string note)
    {
        Folder.Write("in.sam", TwoContigs + program + Sam("a", 1, mapq: mapq, tags: tags));
        using var source = Open(new ReadOptions { MinMapQuality = asked }, "in.sam");

        Assert.Equal(used, source.Names().Count);
        Assert.Contains(note, Assert.Single(Notes));
    }

    [Fact]
    public void Mapping_quality_is_judged_on_the_whole_file_and_not_on_a_region()
    {
        Folder.Write("in.sam", TwoContigs + Sam("repeat", 1, mapq: 0) + Sam("unique", 1, contig: "chr2"));
        using var source = Open(new ReadOptions(), "in.sam");

        Assert.Empty(source.Names(0, 0, 100));
        Assert.Empty(Notes);
    }

    [Fact]
    public void Every_CIGAR_operation_and_over_65535_of_them_are_read()
    {
        string many = string.Concat(Enumerable.Repeat("1M1I", 40_000));
        Folder.Write("in.sam", TwoContigs + Sam("all", 11, cigar: "2H1S2=1X3N1P1I4D1M", bases: "AC=TNG")
            + Sam("long", 20, cigar: many, bases: new string('A', 80_000)));
        Folder.Bash("samtools view -b in.sam > in.bam");
        using var source = Open(new ReadOptions(), "in.bam");

        Assert.Equal([(10, 21, 9, 6, 0), (19, 40_019, 80_000, 80_000, 0)], source.Select(0, read =>
            (read.Start, read.End, read.Cigar.Length, read.Cigar.ToArray().Sum(step => step.ReadLength),
                read.Qualities.Length)));
        Assert.Equal("AC=TNG", source.Select(0, read => string.Concat(
            Enumerable.Range(0, 6).Select(i => (char)AlignmentRecord.BaseLetters[read.BaseCode(i)])))[0]);
    }

    [Fact]
    public void A_contig_past_512_Mb_and_100000_scaffolds_need_no_index()
    {
        Folder.Write("in.sam", "@SQ\tSN:big\tLN:2000000000\n"
            + string.Concat(Enumerable.Range(0, 100_000).Select(i => $"@SQ\tSN:s{i}\tLN:100\n"))
            + Sam("far", 1_900_000_000, contig: "big")
            + string.Concat(Enumerable.Range(0, 100_000).Select(i => Sam($"r{i}", 5, contig: $"s{i}"))));
        Folder.Bash("samtools view -b in.sam > in.bam");
        using var source = Open(new ReadOptions(), "in.bam");

        Assert.Equal(["far"], source.Names(0, 1_899_999_999, 1_900_000_000));
        Assert.Equal(Enumerable.Range(0, 100_000).Select(i => $"r{i}").Prepend("far"), source.Names());
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("@r\nACGT\n+\nIIII\n", "not aligned")]
    [InlineData("##fileformat=VCFv4.2\n", "--vcf")]
    [InlineData("hello\n", "not a SAM, BAM or CRAM")]
    [InlineData("{\"htsget\":{\"urls\":[]}}", "not a SAM, BAM or CRAM")]
    [InlineData("r\t0\tchr1\t1\t60\t4M\t*\t0\t0\tACGT\t*\n", "samtools view -h")]
    [InlineData(TwoContigs + "r\t0\tchr1\t1\t60\t5M\t*\t0\t0\tACGT\t*\n", "line 3")]
    public void What_is_no_alignment_file_is_named_for_what_it_is(string text, string cause)
    {
        Folder.Write("in", text);
        Assert.Contains(cause, Refusal(() => Open(new ReadOptions(), "in")));
    }

    [Theory]
    [InlineData("", "A", "", "0", "taken for sample \"A\"")]
    [InlineData("B", "A", "", "0", "taken for sample \"A\"")]
    [InlineData("NO_CHIP_ID A", "A", "", "0 0 0", "taken for sample \"A\"")]
    [InlineData("C A", "A B", "", "-1 0 -1", null)]
    [InlineData("B A", "A B", "B", "1 -1 -1", null)]
    [InlineData("", "A in", "", "1", "taken for sample \"in\"")]
    public void Read_groups_are_matched_to_samples(string ofReads, string ofVcf, string wanted, string expected,
        string? note)
    {
        using var source = OpenWithSamples(ofReads);

        var match = SampleMatch.ToVcf(source.Groups, ofVcf.Split(' '), "calls.vcf", Words(wanted), Context);

        Assert.Equal(expected, string.Join(' ', match.SampleOfGroup));
        Assert.True(note is null ? Notes is [] : Assert.Single(Notes).Contains(note));
    }

    [Theory]
    [InlineData("C", "A B", "", "share no sample")]
    [InlineData("B", "A B", "A", "share no sample")]
    [InlineData("A", "A B", "Z", "--sample Z")]
    public void Reads_are_never_given_to_a_sample_by_guess(string ofReads, string ofVcf, string wanted, string cause)
    {
        using var source = OpenWithSamples(ofReads);
        Assert.Contains(cause,
            Refusal(() => SampleMatch.ToVcf(source.Groups, ofVcf.Split(' '), "calls.vcf", Words(wanted), Context)));
    }

    private static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private ReadSource OpenWithSamples(string samples)
    {
        Folder.Write("in.sam", TwoContigs + string.Concat(Words(samples).Select(name => $"@RG\tID:{name}\tSM:{name}\n"))
            + Sam("r", 1));
        return Open(new ReadOptions(), "in.sam");
    }

    private ReadSource Open(ReadOptions options, params string[] names) =>
        ReadSource.Open([.. names.Select(name => Folder[name])], options, Context);
}
