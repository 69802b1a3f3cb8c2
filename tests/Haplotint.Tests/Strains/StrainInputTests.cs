using Haplotint.Formats;
using Haplotint.Strains;
using Haplotint.Tests.Formats;

namespace Haplotint.Tests.Strains;

/// <summary>Files as users bring them, and the files that they get.</summary>
public class StrainInputTests : VirusSample
{
    private string[] TwoStrains()
    {
        string[] strains = [Diverge(Reference, 50).Remove(500, 6), Diverge(Reference, 50).Insert(900, "GATTACAGA")];
        AddPairs(strains[0], 90);
        AddPairs(strains[1], 30);
        return strains;
    }

    private Outcome Shell(string script) => Programs.Shell(Folder.Root, script);

    [Fact]
    public void Every_format_order_and_number_of_threads_gives_the_same_files()
    {
        TwoStrains();
        Save();

        Shell("""
            haplotint strains reads.sam -r ref.fa -o plain --threads 1
            samtools sort -o sorted.bam reads.sam; cp ref.fa copy.fa
            samtools view -C -T copy.fa -o sorted.cram sorted.bam
            haplotint strains sorted.cram -r ref.fa -o cram --threads 3
            samtools sort -n reads.sam | haplotint strains - -r ref.fa -o pipe --threads 2
            samtools calmd -e sorted.bam copy.fa > equals.sam; haplotint strains equals.sam -r ref.fa -o equals
            for other in cram pipe equals; do
                for file in strains.fasta strains.tsv variants.vcf; do cmp plain/$file $other/$file || exit 1; done
                cmp <(sort plain/reads.tsv) <(sort $other/reads.tsv) || exit 1
            done
            """).Succeeded();
    }

    [Fact]
    public void The_variants_applied_to_the_reference_spell_each_strain()
    {
        string[] strains = TwoStrains();
        Save();

        var spelt = Shell("""
            haplotint strains reads.sam -r ref.fa -o out
            bcftools view -Ob -o v.bcf out/variants.vcf; bcftools index v.bcf
            for s in 1 2; do bcftools consensus -f ref.fa -s strain$s v.bcf | tail -n +2 | tr -d '\n'; echo; done
            """).Succeeded();

        Assert.Equal(strains, spelt.Lines);
        Assert.Matches(@"^>strain1 freq:0\.7\d{3}\|reads:5\d\d\|depth:\d\d$",
            File.ReadLines(Folder["out/strains.fasta"]).First());
        Assert.Equal(Records.Count / 2 + 1, File.ReadLines(Folder["out/reads.tsv"]).Count());
    }

    [Fact]
    public void Reads_without_base_or_mapping_qualities_are_used()
    {
        string[] strains = TwoStrains();
        Records.ForEach(record => (record[4], record[10]) = ("0", "*"));

        Assert.Equal(strains, Sequences(Find()));
    }

    [Fact]
    public void Short_and_noisy_long_reads_in_two_files_are_combined()
    {
        string other = Change(Reference, 280, 300, 1200, 1220);
        AddPairs(Reference, 100);
        AddPairs(other, 100);
        string pairs = Save("pairs.sam");
        Records.Clear();
        AddLongReads(Reference, 20, 0.03, 0.04);
        AddLongReads(other, 20, 0.03, 0.04);

        var result = Find(Options(pairs, Save("long.sam")));

        Assert.Equal(new[] { Reference, other }.Order(), Sequences(result).Order());
        Assert.All(result.Strains, strain => Assert.Empty(strain.UncertainLinks));
    }

    [Fact]
    public void Mates_are_one_fragment_even_where_names_repeat_and_unusable_records_are_counted()
    {
        AddPairs(Reference, 30);
        int pairs = Records.Count / 2;
        foreach (var (index, record) in Records.Index())
            record[0] = $"twice{index / 4}";
        Add("alone", 73, "virus", 100, Reference[100..220]);
        foreach (int flags in new[] { 256, 512, 1024, 2048 })
            Add($"flag{flags}", flags, "virus", 100, Reference[100..220]);

        var result = StrainFinder.Find(Options(), Context);

        Assert.Equal(pairs + 1, result.Segments[0].Reads.Count);
        Assert.Equal("1 secondary, 1 QC-failed, 1 duplicate", result.SkippedReads);
    }

    [Fact]
    public void Primers_are_cut_so_that_the_bases_under_them_come_from_the_next_amplicon()
    {
        string strain = Change(Reference, 10, 410, 490);
        AddLongReads(Reference[..20] + strain[20..480] + Reference[480..500], 100, 0.002, 0);
        AddLongReads(Reference[400..420] + strain[420..880] + Reference[880..900], 100, 0.002, 0, start: 400);
        string bed = Folder.Write("primers.bed",
            "virus 0 20 a 1 +\nvirus 480 500 a 1 -\nvirus 400 420 b 2 +\nvirus 880 900 b 2 -\n");

        var result = Find(Options() with { Primers = bed });

        Assert.Equal([new string('N', 20) + strain[20..880] + new string('N', 620)], Sequences(result));
    }

    [Fact]
    public void A_region_gives_that_part_of_each_strain()
    {
        string[] strains = [Diverge(Reference, 40), Diverge(Reference, 40)];
        AddPairs(strains[0], 90);
        AddPairs(strains[1], 30);
        var options = Options();

        var result = Find(options with { Reads = options.Reads with { Regions = ["virus:401-1000"] } });

        Assert.Equal(strains.Select(strain => strain[400..1000]), Sequences(result));
        Assert.Equal(Enumerable.Range(401, 600).Where(at => strains.Any(strain => strain[at - 1] != Reference[at - 1])),
            result.Variants.Select(variant => variant.Position));
    }

    [Fact]
    public void Each_segment_has_its_own_strains_and_a_name_like_a_formula_stays_text()
    {
        (Contigs["+HA"], Contigs["empty"]) = (Samples.Bases(Random, 800), Samples.Bases(Random, 500));
        TwoStrains();
        AddPairs(Contigs["+HA"], 40, contig: "+HA");
        Save();

        var run = Shell("haplotint strains reads.sam -r ref.fa -o out && cut -f 1 out/strains.tsv && bcftools query "
            + "-l out/variants.vcf");

        Assert.Equal(["strain", "virus_strain1", "virus_strain2", "'+HA_strain1", "virus_strain1", "virus_strain2",
            "+HA_strain1"],
            run.Succeeded().Lines);
        Assert.Contains(">+HA_strain1 freq:1.0000|", File.ReadAllText(Folder["out/strains.fasta"]));
        Assert.Contains("no reads on empty", run.Errors);
    }

    [Fact]
    public void A_reference_in_lower_case_with_ambiguous_bases_and_another_name_gives_the_same_strains()
    {
        string[] strains = TwoStrains();
        var options = Options();
        Folder.Write("ref.fa", $">chrvirus\r\n{Reference[..200].ToLowerInvariant()}RY{Reference[202..700]}\r\n"
            + $"{new string('N', 40)}{Reference[740..]}");

        Assert.Equal(strains, Sequences(Find(options)));
    }

    [Theory]
    [InlineData("reads.sam -r ref.fa -o out -k 65", 2, "from 1 to 64")]
    [InlineData("reads.sam -o out", 2, "--reference")]
    [InlineData("reads.sam -r short.fa -o out", 1, "has 1500 bases in reads.sam, but 4 in short.fa")]
    [InlineData("reads.sam -r other.fa -o out", 1, "same reference")]
    [InlineData("reads.sam -r ref.fa -o out --primers other.bed", 1, "\"other\"")]
    [InlineData("reads.sam -r ref.fa -o out --min-mapq 61", 1, "below --min-mapq")]
    [InlineData("samples.sam -r ref.fa -o out", 1, "--sample")]
    [InlineData("long.sam -r ref.fa -o out", 1, "at most 2,000,000")]
    public void Bad_input_is_refused_in_one_line_and_nothing_is_written(string arguments, int exitCode, string words)
    {
        AddPairs(Reference, 5);
        Save("samples.sam", "@RG\tID:a\tSM:one\n@RG\tID:b\tSM:two\n");
        Folder.Write("long.sam", File.ReadAllText(Save()).Replace("LN:1500", "LN:3000000"));
        Folder.Write("short.fa", ">virus\nACGT\n");
        Folder.Write("other.fa", ">other\nACGT\n");
        Folder.Write("other.bed", "other\t0\t20\n");

        Assert.Contains(words, Shell($"haplotint strains {arguments}").Refused(exitCode));
        Assert.False(File.Exists(Folder["out/strains.fasta"]));
    }

    [Fact]
    public void Reads_past_the_memory_limit_come_back_from_the_temporary_file_unchanged()
    {
        using var scratch = new ScratchFolder(Folder.Root);
        using var store = new ReadStore(scratch, memoryBytes: 300_000);
        byte[][] reads = [.. Enumerable.Range(0, 1000)
            .Select(_ => Enumerable.Range(0, 1000).Select(_ => (byte)Random.Next(256)).ToArray())];
        foreach (var (index, calls) in reads.Index())
        {
            ReadHeader[] header = [new(calls.Length, index, 0, 0, false, false)];
            store.Add("name"u8, [.. System.Runtime.InteropServices.MemoryMarshal.AsBytes(header.AsSpan()), .. calls]);
        }
        store.Seal();

        var back = new byte[reads.Length][];
        store.ForEachBatch(new RunContext { Threads = 2 }, (_, batch) =>
        {
            while (batch.Next())
                back[batch.Fragment] = batch.Calls.ToArray();
        });

        Assert.Equal(reads.Select(Convert.ToHexString), back.Select(Convert.ToHexString));
        Assert.NotEmpty(Directory.GetFiles(Folder.Root, "*", SearchOption.AllDirectories));
    }
}
