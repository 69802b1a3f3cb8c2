using System.Text;
using System.Text.Unicode;

namespace Haplotint.Formats;

/// <summary>
/// Reads a VCF file once: plain, gzip, bgzip or BCF, from a file or a pipe, with or without a header.
/// </summary>
internal sealed class VcfReader : IDisposable
{
    private const int FixedColumns = VcfRecord.FormatColumn;

    private readonly ScratchFolder scratch;
    private readonly LineReader lines;
    private readonly int sampleCount;
    private (byte[] Bytes, string Name) lastContig = ([], "");

    /// <param name="path">The file.</param>
    /// <param name="context">Its cancellation is honored.</param>
    /// <param name="tempDir">Where BCF from a pipe spills.</param>
    /// <param name="name">The file's name in messages, if it is a copy.</param>
    public VcfReader(string path, RunContext context, string? tempDir = null, string? name = null)
    {
        (Name, scratch) = (name ?? FileSystem.InputName(path), new ScratchFolder(tempDir));
        try
        {
            lines = new LineReader(OpenText(path, context), Name, context.Cancellation);
            ReadHeader();
            sampleCount = Header.Samples.Count;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Name { get; }

    /// <summary>
    /// The header as the file has it. Samples without a name are called SAMPLE, or SAMPLE1 and so on.
    /// </summary>
    public VcfHeader Header { get; } = new();

    /// <summary>The next record, which is the caller's to keep; null at the end.</summary>
    public VcfRecord? Read()
    {
        while (lines.TryRead(out var line))
        {
            if (line.StartsWith("#CHROM"u8))
                throw lines.Error("a second header. Join VCF files with `bcftools concat`, not with cat.");
            if (line[0] != '#')
                return Parse(WithTabs(line.TrimEnd((byte)' ')));
        }
        return null;
    }

    public void Dispose()
    {
        lines?.Dispose();
        scratch.Dispose();
    }

    /// <summary>Old files are in Latin-1.</summary>
    private static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.Latin1).GetString(text);

    /// <summary>A line that was typed or pasted may have blanks for its tabs.</summary>
    private static ReadOnlySpan<byte> WithTabs(ReadOnlySpan<byte> line) => line.Contains((byte)'\t') ? line
        : Encoding.Latin1.GetBytes(
            string.Join('\t', Encoding.Latin1.GetString(line).Split(' ', StringSplitOptions.RemoveEmptyEntries)));

    private Stream OpenText(string path, RunContext context)
    {
        var unpacked = TextInput.Unpack(path, Name);
        if (!unpacked.Head.StartsWith("BCF\u0002"u8))
            return TextInput.Decode(unpacked, Name);
        using (unpacked)
            return new BcfReader(FileSystem.IsStream(path) ? scratch.Copy(unpacked, Name, context.Cancellation) : path,
                Name);
    }

    private void ReadHeader()
    {
        if (lines.Peek(1) is [])
            throw new HaplotintException($"{Name} is empty. Did the step that made it fail?");
        bool hasColumns = false;
        while (!hasColumns && lines.Peek(1) is [[(byte)'#', ..]] && lines.TryRead(out var line))
        {
            hasColumns = line.Length > 6 && Ascii.EqualsIgnoreCase(line[..6], "#CHROM"u8);
            if (hasColumns)
                ReadColumns(Decode(WithTabs(line)).TrimEnd().Split('\t'));
            else
                Header.Add((line.StartsWith("##"u8) ? "" : "#") + Decode(line).TrimEnd());
        }
        if (lines.Peek(1) is not [var first])
        {
            if (!hasColumns)
                throw new HaplotintException($"{Name} ends inside its header. Copy or make it again.");
        }
        else if (Header.Samples.Count == 0)
        {
            int count = WithTabs(first).TrimEnd(" \t"u8).Count((byte)'\t') - FixedColumns;
            for (int sample = 1; sample <= count; sample++)
                Header.Samples.Add(count == 1 ? "SAMPLE" : $"SAMPLE{sample}");
        }
    }

    private void ReadColumns(string[] columns)
    {
        if (columns.Length < FixedColumns)
            throw lines.Error("the header names fewer than 8 columns. VCF needs tabs between its columns.");
        Header.Samples.AddRange(columns.Skip(VcfRecord.FirstSampleColumn));
        if (Header.Samples.CountBy(sample => sample).FirstOrDefault(pair => pair.Value > 1).Key is { } twice)
            throw lines.Error($"two samples are named \"{twice}\". Rename one with `bcftools reheader`.");
    }

    private VcfRecord Parse(ReadOnlySpan<byte> line)
    {
        line = CheckColumns(line);
        var contig = line[..line.IndexOf((byte)'\t')];
        var rest = line[(contig.Length + 1)..];
        var digits = rest[..rest.IndexOf((byte)'\t')];
        long position = Fields.WholeNumber(digits.TrimStart((byte)'+'));
        if (contig.IsEmpty)
            throw lines.Error(1, "the contig has no name.");
        if (position is < 0 or > Limits.ContigLength)
            throw lines.Error(2,
                $"{TextInput.Quote(digits)} is no position from 0 to {Limits.ContigLength:N0}. Is this a VCF file?");
        if (!contig.SequenceEqual(lastContig.Bytes))
            lastContig = (contig.ToArray(), Decode(contig));

        var record = new VcfRecord(line, lastContig.Name, (int)position - 1, Name);
        CheckFields(record);
        // Some tools write a star for an empty INFO, which no reader accepts.
        if (record.Column(VcfRecord.InfoColumn) is [(byte)'*'] or [])
            record.SetInfo("*", null);
        return record;
    }

    private ReadOnlySpan<byte> CheckColumns(ReadOnlySpan<byte> line)
    {
        int columns = line.Count((byte)'\t') + 1;
        int expected = sampleCount == 0 ? FixedColumns : VcfRecord.FirstSampleColumn + sampleCount;
        // Without samples, a FORMAT column says nothing; nor do tabs at the end of a line.
        for (; columns > expected && (line[^1] == '\t' || columns == VcfRecord.FirstSampleColumn); columns--)
            line = line[..line.LastIndexOf((byte)'\t')];
        if (columns == expected)
            return line;
        throw lines.Error(line[0] == '"' ? "the line is in quotes, as a spreadsheet saves it. Use the original file."
            : columns < FixedColumns && !lines.LacksLineEnd
                ? $"{TextInput.Quote(line)} is not a VCF record, which has at least 8 columns with tabs between them."
            : $"{columns} columns, where {expected} are expected. The line is cut short, or lacks or adds a sample.");
    }

    private void CheckFields(VcfRecord record)
    {
        if (record.Column(3).IsEmpty || record.Column(4).IsEmpty)
            throw lines.Error("an allele is empty. Write an indel with the base before it.");
        if (record.Column(0)[0] == '"' || record.Column(4)[0] == '"')
            throw lines.Error("a column is in quotes, as a spreadsheet saves it. Use the original file.");
        if (sampleCount > 0 && record.Column(VcfRecord.FormatColumn).StartsWith("gt"u8))
            throw lines.Error(VcfRecord.FormatColumn + 1, "FORMAT is in lower case. Write GT.");
    }
}
