using System.Text;
using CsCheck;
using Haplotint.Formats;
using Haplotint.Fragments;
using static Haplotint.Tests.Formats.Samples;

namespace Haplotint.Tests.Formats;

/// <summary>HAPLOTINT_CASES sets how many cases each property tries, for a long campaign.</summary>
public class ParserProperties : FileTest
{
    private const string Vcf =
        "##fileformat=VCFv4.2\n##contig=<ID=c,length=99>\n##FORMAT=<ID=PS,Number=1,Type=String,Description=\"a\">\n"
        + "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tA\tB\n"
        + "c\t5\t.\tA\tC,GT\t3\tq\tAC=1;DB\tGT:PS\t1|2:x\t0/1\nd\t9\t.\tAT\tA\t.\t.\t*\tDP\t3\t.\n";

    private static readonly int Cases = int.Parse(Environment.GetEnvironmentVariable("HAPLOTINT_CASES") ?? "300");

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Fragments_that_we_write_read_back_the_same(bool asMatrix)
    {
        var tables = Gen.Int[1, 12].SelectMany(width => Gen.Int[-3, asMatrix ? 3 : 9].Array[width].Array[1, 8])
            .Where(rows => rows.All(row => asMatrix || row.Any(allele => allele >= 0)));
        foreach (int[][] rows in Draw(tables))
        {
            var text = new StringWriter();
            foreach (int[] row in rows)
            {
                Call[] calls = [.. row.Index().Where(cell => cell.Item >= 0)
                    .Select(cell => new Call(cell.Index, (byte)cell.Item, (byte)(cell.Index * 11)))];
                if (asMatrix)
                    FragmentWriter.WriteRow(text, calls, row.Length);
                else
                    FragmentWriter.WriteLine(text, "read", calls);
            }

            string[] read = FragmentInputTests.Show(FragmentInput.Read(Folder.Write("in", text.ToString()), Context))
                .Split('|');

            Assert.Equal(
                rows.Select(row => string.Concat(row.Select(allele => allele < 0 ? "-" : $"{allele}")).TrimEnd('-')),
                read.Select(row => row.TrimEnd('-')));
        }
    }

    [Fact]
    public void FASTA_with_any_line_lengths_reads_back_the_same()
    {
        var lines = Gen.OneOf(Gen.Const(4), Gen.Const(4), Gen.Const(4), Gen.Int[0, 9])
            .SelectMany(length => Gen.Char["ACGTN"].Array[length]);
        foreach (var (contigs, lineEnd) in Draw(Gen.Select(lines.Array[0, 5].Array[1, 3], Pick("\n", "\r\n"))))
        {
            Folder.Write("in",
                string.Concat(contigs.Select((contig, i) =>
                    $">s{i}{lineEnd}" + string.Concat(contig.Select(line => new string(line) + lineEnd)))));
            using var genome = ReferenceGenome.Open(Folder["in"], Context);

            Assert.Equal(contigs.Select(contig => string.Concat(contig.SelectMany(line => line))),
                genome.Contigs.Select((contig, i) => Encoding.ASCII.GetString(genome.Fetch(i, 0, contig.Length))));
        }
    }

    [Fact]
    public void Genotypes_read_back_the_same()
    {
        foreach (var genotype in Draw(
            Gen.Select(Gen.Int[-1, 20].Array[2, 12], Gen.Bool, (alleles, phased) => new Genotype(alleles, phased))))
        {
            Assert.True(Genotype.TryParse(Encoding.ASCII.GetBytes(genotype.ToString()), out var read));
            Assert.Equal(genotype, read);
        }
    }

    [Theory]
    [InlineData("fragments", "1 2 0\n0 3 4\n1.0 0 2\n")]
    [InlineData("fragments", ",a,b\n\"r\",A,-\ns,C,T,\n")]
    [InlineData("fragments", "2\n9\n2 a 1 01 5 1 III\n1 b 0 -1 -1 2 210 III\n")]
    [InlineData("fasta", ">a x\nACGT\nAC\n>b\nNN\n")]
    [InlineData("bed", "track x\nchr1\t1\t9\tname\n1,3,4\n")]
    [InlineData("vcf", Vcf)]
    [InlineData("bcf", Vcf)]
    [InlineData("sam", TwoContigs + "@RG\tID:a\tSM:b\nr\t99\tchr2\t9\t60\t1S2M1D1M\t=\t5\t0\tACGT\tIIII\tRG:Z:a\n"
        + "s\t0\tchr1\t5\t60\t4M\t*\t0\t0\tACGT\t*\n")]
    public void Mutated_input_gives_a_result_or_our_own_error(string format, string valid)
    {
        string[] pieces = [.. "\t\n\r ,;:=|/-.#\"<>@*\0é019AN".Select(c => $"{c}"), "", "", "2147483647",
            "99999999999999999", "49999990"];
        var edits = Gen.Select(Gen.Int[0, valid.Length], Pick(0, 0, 1, 1, 1, 2, 5, 1000), Pick(pieces)).Array[1, 4];
        foreach (var changes in Draw(edits))
        {
            string text = changes.Aggregate(valid, (old, edit) =>
                old[..Math.Min(edit.Item1, old.Length)] + edit.Item3
                    + old[Math.Min(edit.Item1 + edit.Item2, old.Length)..]);
            long before = GC.GetAllocatedBytesForCurrentThread();

            var failure = Record.Exception(() => Read(format, Folder.Write("in", text)));

            Assert.True(failure is null || (failure is HaplotintException && !failure.Message.Contains('\n')),
                $"{text}\n{failure}");
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000_000);
            Notes.Clear();
        }
    }

    private static Gen<T> Pick<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(i => values[i]);

    private static IEnumerable<T> Draw<T>(Gen<T> generator)
    {
        var random = new PCG(1, 1);
        return Enumerable.Range(0, Cases).Select(i => generator.Generate(random, null, out _));
    }

    private void Read(string format, string path)
    {
        if (format == "fragments")
        {
            FragmentInput.Read(path, Context);
        }
        else if (format == "fasta")
        {
            using var genome = ReferenceGenome.Open(path, Context);
            genome.Fetch(0, 0, genome.Contigs[0].Length);
        }
        else if (format == "bed")
        {
            RegionSet.Parse([path], new ContigList("reads") { { "chr1", 100 } }, Context);
        }
        else if (format == "sam")
        {
            using var source = ReadSource.Open([path], new ReadOptions(), Context);
            source.Names();
        }
        else
        {
            Rewrite(path, Folder[$"out.{format}"]);
        }
    }

    private void Rewrite(string path, string output)
    {
        using var outputs = new OutputSet();
        using var writer = new VcfWriter(outputs, output, Context);
        using var input = new VcfInput(path, Context);
        using var reader = input.OpenReader();
        input.Header.DeclareFormat("PS", "1", "Integer", "Phase set");
        writer.Start(input.Header);
        while (reader.Read() is { } record)
        {
            record.SetGenotype(0, record.GetGenotype(0) with { IsPhased = true });
            record.RemoveFormat(0, "PS");
            record.SetInfo("AC", $"{record.Alleles.Length}");
            writer.Write(record);
        }
        writer.Finish();
    }
}
