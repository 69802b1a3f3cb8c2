using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Haplotint.Formats;
using static Haplotint.Tests.Formats.Samples;

namespace Haplotint.Tests.Formats;

public partial class HtslibTests : FileTest
{
    private static readonly string Genome = Bases(new Rng(4), 1000);

    /// <summary>Where htslib would look a sequence up by its checksum, in place of a server.</summary>
    private static string SequenceStore => Path.Combine(AppContext.BaseDirectory, "sequences-by-md5");

    [Fact]
    public void Our_structs_and_constants_are_those_of_the_C_headers()
    {
        (string C, long Ours)[] Offsets<T>(string type, params string[] fields) =>
            [.. typeof(T).GetFields()
                .Zip(fields, (ours, theirs) => ($"offsetof({type}, {theirs})", (long)Marshal.OffsetOf<T>(ours.Name)))];
        (string C, long Ours)[] facts =
        [
            .. Offsets<Bam1>("bam1_t", "core.pos", "core.tid", "core.qual", "core.l_extranul", "core.flag",
                "core.l_qname",
                "core.n_cigar", "core.l_qseq", "core.mtid", "core.mpos", "data", "l_data"),
            ("offsetof(BGZF, block_offset)", Marshal.OffsetOf<Bgzf>("BlockOffset")),
            ("offsetof(BGZF, block_address)", Marshal.OffsetOf<Bgzf>("BlockAddress")),
            .. Offsets<HtsFileFields>("htsFile", "lineno", "fp"),
                .. Offsets<HtsIteratorFields>("hts_itr_t", "curr_off"),
            .. Offsets<HtsFormat>("htsFormat", "format", "compression"),
                .. Offsets<KString>("kstring_t", "l", "m", "s"),
            ("sizeof(htsFormat)", Marshal.SizeOf<HtsFormat>()), ("sizeof(kstring_t)", Marshal.SizeOf<KString>()),
            .. "text_format sam bam bai cram crai vcf bcf csi empty_format fasta_format fastq_format".Split(' ')
                .Zip(Enum.GetValues<HtsKind>(), (name, kind) => (name, (long)kind)),
            ("bgzf", (long)HtsCompression.Bgzf),
        ];
        Folder.Write("check.c", "#include <stddef.h>\n#include <htslib/sam.h>\n#include <htslib/bgzf.h>\n"
            + string.Concat(facts.Select(fact => $"_Static_assert({fact.C} == {fact.Ours}, \"{fact.C}\");\n")));

        Assert.Equal("", Folder.Bash("clang -fsyntax-only check.c").Errors);
    }

    [Theory]
    [InlineData("1.16", true)]
    [InlineData("1.21-5-gabc", true)]
    [InlineData("1.16.1+ds", true)]
    [InlineData("1.9", false)]
    [InlineData("2.0", false)]
    public void Only_releases_with_known_layouts_are_accepted(string version, bool accepted) =>
        Assert.Equal(accepted, Htslib.IsSupported(version));

    [Fact]
    public void A_CRAM_file_never_looks_its_reference_up_but_asks_for_it()
    {
        MakeCram();
        // Either lookup would succeed: the header's UR names ref.fa, and its M5 this file.
        Directory.CreateDirectory(SequenceStore);
#pragma warning disable CA5351 // CRAM names sequences by MD5.
        File.WriteAllText(Path.Combine(SequenceStore,
            Convert.ToHexStringLower(MD5.HashData(Encoding.ASCII.GetBytes(Genome)))), Genome);
#pragma warning restore CA5351
        Assert.Equal("1\n", Folder.Bash("samtools view in.cram | wc -l").Output);

        Assert.Contains("--reference", Refusal(() => CramBases(null)));
        Assert.Contains("--reference", Refusal(() => CramBases(Folder.Write("other.fa", ">other\nACGT\n"))));
        Assert.Contains("--reference",
            Refusal(() => CramBases(Folder.Write("wrong.fa", $">chr1\n{Bases(new Rng(9), 1000)}\n"))));
    }

    [Theory]
    [InlineData("cp ref.fa x; samtools faidx x")]
    [InlineData("cp ref.fa x")]
    [InlineData("fold -w 70 ref.fa | tr ACGT acgt | gzip > x")]
    [InlineData("sed s/chr1/1/ ref.fa | bgzip > x; samtools faidx x")]
    public void A_CRAM_file_is_read_with_its_reference_in_any_form_and_nothing_is_written_beside_that(string make)
    {
        MakeCram();
        string[] before = Folder.Bash(make + "; ls").Lines;

        Assert.Equal(Genome[100..150], CramBases(Folder["x"]));
        Assert.Equal(before, Folder.Bash("ls").Lines);
    }

    [Theory]
    [InlineData("out.bam", "out.bam.bai", false)]
    [InlineData("out.cram", "out.cram.crai", false)]
    [InlineData("out.cram", "out.cram.crai", true)]
    public void Tags_are_replaced_and_the_output_is_indexed(string output, string index, bool withReference)
    {
        MakeCram();
        using var genome = withReference ? ReferenceGenome.Open(Folder["ref.fa"], Context) : null;

        Copy(Folder["in.sam"], output, genome, read =>
        {
            read.RemoveTag("PC"u8);
            read.SetTag("HP"u8, 2);
        });

        string line = Assert.Single(
            Folder.Bash($"samtools view -T ref.fa --input-fmt-option decode_md=0 {output} chr1:120").Lines);
        Assert.EndsWith($"{Genome[100..150]}\t*\tXY:Z:z\tHP:i:2", line);
        Assert.True(File.Exists(Folder[index]));
    }

    [SharedFact]
    public void The_valid_files_of_the_specification_are_read_and_copied_with_only_a_PG_line_added()
    {
        string[] paths =
            [.. Directory.GetFiles(Shared.Data("hts-specs/sam")), .. Directory.GetFiles(Shared.Data("hts-specs/bam"))];
        var faults = new List<string>();
        foreach (var (i, path) in paths.Index())
        {
            try
            {
                using var source = ReadSource.Open([path], new ReadOptions(), Context);
                source.Names();
                File.Copy(path, Folder[$"{i}.in"]);
                Copy(path, $"{i}.bam", null, _ => { });
            }
            catch (HaplotintException e)
            {
                faults.Add(e.Message);
            }
        }

        Assert.True(faults is [], string.Join('\n', faults));
        Assert.Equal($"{paths.Length}\n", Folder.Bash("""
            for f in *.in; do samtools view --no-PG -h $f; done > before
            for f in *.in; do samtools view --no-PG -h ${f%.in}.bam; done > after
            diff -a before <(grep -av PN:haplotint after) >&2; grep -ac PN:haplotint after
            """).Output);
    }

    /// <summary>
    /// Before any test runs, so that no fault in the product or in a test can reach htslib's default server.
    /// </summary>
    [ModuleInitializer]
    internal static void KeepLookupsLocal()
    {
        Environment.SetEnvironmentVariable("REF_PATH", SequenceStore);
        Assert.Equal(0, setenv("REF_PATH", SequenceStore, 1));
    }

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int setenv(string name, string value, int overwrite);

    private void MakeCram()
    {
        Folder.Write("ref.fa", $">chr1\n{Genome}\n");
        Folder.Write("in.sam", "@SQ\tSN:chr1\tLN:1000\n"
            + Sam("r", 101, cigar: "50M", bases: Genome[100..150], tags: "HP:Z:old\tPC:i:9\tXY:Z:z"));
        Folder.Bash("samtools view -C -T ref.fa -o in.cram in.sam; samtools index in.cram");
    }

    private string CramBases(string reference)
    {
        using var genome = reference is null ? null : ReferenceGenome.Open(reference, Context);
        using var source = ReadSource.Open([Folder["in.cram"]], new ReadOptions { Reference = genome }, Context);
        return Assert.Single(source.Select(0, read =>
            string.Concat(Enumerable.Range(0, read.Length)
                .Select(i => (char)AlignmentRecord.BaseLetters[read.BaseCode(i)]))));
    }

    private void Copy(string path, string name, ReferenceGenome genome, Action<AlignmentRecord> edit)
    {
        using var outputs = new OutputSet(path);
        using var output = new AlignmentOutput(outputs, Folder[name]);
        using var reader = new AlignmentReader(path, path, genome);
        using var record = new AlignmentRecord();
        output.Start(reader, "haplotint tag", genome, Context);
        while (reader.Read(record))
        {
            edit(record);
            output.Write(record);
        }
        output.Finish();
        outputs.Commit();
    }
}
