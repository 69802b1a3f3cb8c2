using System.Buffers;
using System.Globalization;

namespace Haplotint.Formats;

/// <summary>
/// A VCF file that a run writes: bgzip if its name ends in .gz or .bgz, BCF if in .bcf, else text. Compressed output
/// is indexed. Make it before the work, then call Start, Write and Finish, and commit the set.
/// </summary>
internal sealed class VcfWriter : IDisposable
{
    private readonly OutputSet outputs;
    private readonly OutputFile file;
    private readonly RunContext context;
    private readonly bool isBcf, isCompressed;
    private readonly ArrayBufferWriter<byte> line = new();
    private readonly HashSet<string> contigsSeen = [];
    private readonly Dictionary<string, int> firstPositionOf = [];
    private CompressedVcfWriter? compressed;
    private VcfHeader header = new();
    private VcfRecord? last;
    private string? firstDisorder;
    private bool needsCsi;

    public VcfWriter(OutputSet outputs, string path, RunContext context)
        : this(outputs, outputs.Add(path), context)
    {
    }

    public VcfWriter(OutputSet outputs, OutputFile file, RunContext context)
    {
        (this.outputs, this.file, this.context) = (outputs, file, context);
        string extension = Path.GetExtension(file.Path).ToUpperInvariant();
        (isBcf, isCompressed) = (extension == ".BCF", extension is ".BCF" or ".GZ" or ".BGZ");
    }

    /// <summary>Writes the header, which must declare all that the records will use.</summary>
    public void Start(VcfHeader completeHeader)
    {
        // Up to a few samples, the records are a trickle that no other thread need help with.
        const int ManySamples = 16;
        header = completeHeader;
        needsCsi = isBcf || header.Contigs.Any(contig => contig.Length >= HtsIndex.SmallIndexEnd);
        int threads = header.Samples.Count > ManySamples ? context.Threads - 1 : 0;
        compressed = isCompressed ? new CompressedVcfWriter(file, isBcf, threads) : null;
        if (compressed is null)
            file.Write(header.ToBytes());
        else if (!compressed.TryWriteHeader(header.ToBytes()))
            throw new HaplotintException($"{file.Path}: htslib cannot put this header in BCF. Write .vcf.gz instead.");
    }

    /// <summary>Writes a record. Samples that the header has gained get a column without values.</summary>
    public void Write(VcfRecord record)
    {
        FollowOrder(record);
        record.AddSamples(header.Samples.Count);
        foreach (string key in header.NowIntegers)
            MakeIntegers(record, key);

        line.ResetWrittenCount();
        record.WriteTo(line);
        if (compressed is null)
            file.Write(line.WrittenSpan);
        else if (!compressed.TryWriteRecord(line.WrittenSpan))
            throw new HaplotintException(
                $"{record.Place}: htslib cannot put this record in BCF. Write .vcf.gz instead.");
    }

    public void Finish()
    {
        compressed?.Close();
        if (compressed is null || file.Draft is null)
            return;
        outputs.RemoveOnCommit(file.Path + ".csi");
        outputs.RemoveOnCommit(file.Path + ".tbi");
        var index = outputs.Add(file.Path + (needsCsi ? ".csi" : ".tbi"));
        if (firstDisorder is not null || !CompressedVcfWriter.TryBuildIndex(file.Draft, index, needsCsi))
        {
            outputs.Withdraw(index);
            context.Warn($"{file.Path} has no index: " + (firstDisorder is null
                ? "htslib cannot index its records."
                : $"a record is out of order ({firstDisorder}). Sort it with `bcftools sort`."));
        }
    }

    public void Dispose() => compressed?.Dispose();

    private void FollowOrder(VcfRecord record)
    {
        bool sameContig = record.Contig == last?.Contig;
        if (sameContig ? record.Start < last!.Start : !contigsSeen.Add(record.Contig))
            firstDisorder ??= record.Place;
        if (!sameContig)
            firstPositionOf.Clear();
        needsCsi |= record.End >= HtsIndex.SmallIndexEnd;
        last = record;
    }

    /// <summary>Makes values that were left in place fit their new type. A name becomes its first position.</summary>
    private void MakeIntegers(VcfRecord record, string key)
    {
        var culture = CultureInfo.InvariantCulture;
        for (int sample = 0; sample < record.SampleCount; sample++)
        {
            if (record.GetFormat(sample, key) is not { } value || int.TryParse(value, culture, out _))
                continue;
            bool isNumber = double.TryParse(value, NumberStyles.Float, culture, out double number)
                && Math.Abs(number) < int.MaxValue;
            if (!isNumber)
                firstPositionOf.TryAdd(value, record.Start + 1);
            int whole = isNumber ? (int)Math.Round(number) : firstPositionOf[value];
            record.SetFormat(sample, key, whole);
        }
    }
}
