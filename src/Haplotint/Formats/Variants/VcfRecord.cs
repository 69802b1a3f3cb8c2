using System.Buffers;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace Haplotint.Formats;

/// <summary>
/// One line of a VCF file, edited as text: a column that is not edited is written back byte for byte.
/// </summary>
internal sealed class VcfRecord
{
    public const int FilterColumn = 6, InfoColumn = 7, FormatColumn = 8, FirstSampleColumn = 9;

    // Latin-1 has one character for each byte, so text in any encoding survives an edit.
    private static readonly Encoding Bytes = Encoding.Latin1;

    private static readonly SearchValues<char> Letters =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz");

    // Most records are SNVs, which share these.
    private static readonly string[][] Substitutions =
        [.. "ACGT".SelectMany(_ => "ACGT", (own, other) => new[] { $"{own}", $"{other}" })];

    // Where each column ends, and then the line: one object less to collect, for each of millions of records.
    private readonly byte[] data;
    private readonly int columns;
    private readonly string source;
    private byte[]?[]? edits;
    private string[]? alleles;

    /// <summary>A line of at least eight columns, whose first two are already parsed.</summary>
    public VcfRecord(ReadOnlySpan<byte> line, string contig, int start, string source)
    {
        (Contig, Start, this.source, columns) = (contig, start, source, line.Count((byte)'\t') + 1);
        data = new byte[sizeof(int) * columns + line.Length];
        line.CopyTo(Line);
        int column = 0;
        foreach (var range in line.Split((byte)'\t'))
            Ends[column++] = range.End.Value;
    }

    public string Contig { get; }

    /// <summary>The first position of REF, from 0: one less than POS.</summary>
    public int Start { get; }

    /// <summary>One past the last position of REF.</summary>
    public int End => (int)Math.Min(int.MaxValue, (long)Start + Column(3).Length);

    /// <summary>REF and then each ALT, in upper case. The array may be shared, and must not be changed.</summary>
    public string[] Alleles => alleles ??= Substitution ?? (Column(4) is [(byte)'.']
        ? [Text(3).ToUpperInvariant()]
        : $"{Text(3)},{Text(4)}".ToUpperInvariant().Split(','));

    /// <summary>Whether FILTER is PASS or unset.</summary>
    public bool PassesFilter =>
        Column(FilterColumn) is [] or [(byte)'.'] || Ascii.EqualsIgnoreCase(Column(FilterColumn), "PASS"u8);

    public int ColumnCount => edits?.Length ?? columns;

    public int SampleCount => Math.Max(0, ColumnCount - FirstSampleColumn);

    /// <summary>The file, contig and position, to begin a message with.</summary>
    public string Place => $"{source}, {Contig}:{Start + 1L}";

    private Span<int> Ends => MemoryMarshal.Cast<byte, int>(data.AsSpan(0, sizeof(int) * columns));

    private Span<byte> Line => data.AsSpan(sizeof(int) * columns);

    private string[]? Substitution =>
        Column(3) is [var own] && Column(4) is [var other]
        && ("ACGT"u8.IndexOf(own), "ACGT"u8.IndexOf(other)) is ( >= 0 and int row, >= 0 and int column)
            ? Substitutions[4 * row + column]
            : null;

    /// <summary>A record without samples. <paramref name="alleles"/> starts with REF.</summary>
    public static VcfRecord Create(string contig, int start, IReadOnlyList<string> alleles, string quality = ".")
    {
        string alts = alleles.Count > 1 ? string.Join(',', alleles.Skip(1)) : ".";
        byte[] line = Encoding.UTF8.GetBytes($"{contig}\t{start + 1}\t.\t{alleles[0]}\t{alts}\t{quality}\tPASS\t.");
        return new VcfRecord(line, contig, start, "the variants found");
    }

    /// <summary>Whether an allele is spelled out in bases, and not symbolic, a breakend or <c>*</c>.</summary>
    public static bool IsSequence(string allele) => allele.Length > 0 && !allele.AsSpan().ContainsAnyExcept(Letters);

    public ReadOnlySpan<byte> Column(int column) =>
        edits?[column] ?? Line[(column == 0 ? 0 : Ends[column - 1] + 1)..Ends[column]];

    /// <summary>
    /// A sample's GT. Its ploidy is 0 where there is none, and an allele that ALT lacks counts as missing.
    /// </summary>
    public Genotype GetGenotype(int sample)
    {
        var text = Value(sample, KeyIndex("GT"));
        if (!Genotype.TryParse(text, out var genotype))
            throw new HaplotintException($"{Place}: {TextInput.Quote(text)} is no genotype. Write it like 0/1.");
        int highest = Column(4) is [(byte)'.'] ? 0 : Column(4).Count((byte)',') + 1;
        foreach (ref int allele in genotype.Alleles.AsSpan())
            allele = allele > highest ? Genotype.Missing : allele;
        return genotype;
    }

    public void SetQuality(string quality) => Set(FilterColumn - 1, ',', [quality]);

    public void SetGenotype(int sample, Genotype genotype) => SetFormat(sample, "GT", genotype.ToString());

    /// <summary>A sample's value of a FORMAT field; null where it is absent or a dot.</summary>
    public string? GetFormat(int sample, string key) =>
        Value(sample, KeyIndex(key)) is not ([] or [(byte)'.']) and var value ? Bytes.GetString(value) : null;

    /// <summary>Sets a sample's value, and adds the field or the sample's column if need be.</summary>
    public void SetFormat(int sample, string key, ReadOnlySpan<char> value)
    {
        AddSamples(sample + 1);
        int index = KeyIndex(key) is >= 0 and var known ? known : AddKey(key);
        var old = Column(FirstSampleColumn + sample) is [_, ..] and var values ? values : "."u8;
        int start = 0, last = 0;
        for (; last < index && old[start..].IndexOf((byte)':') is >= 0 and var colon; last++)
            start += colon + 1;
        int end = last == index && old[start..].IndexOf((byte)':') is >= 0 and var stop ? start + stop : old.Length;

        // The values that the sample left out before this one become dots.
        string dots = last == index ? ""
            : last + 1 == index ? ":"
            : $"{string.Concat(Enumerable.Repeat(":.", index - last - 1))}:";
        Splice(FirstSampleColumn + sample, last == index ? old[..start] : old, dots, value, old[end..]);
    }

    public void SetFormat(int sample, string key, int value)
    {
        Span<char> digits = stackalloc char[16];
        value.TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture);
        SetFormat(sample, key, digits[..length]);
    }

    /// <summary>Turns a sample's value into a dot, if it has one.</summary>
    public void BlankFormat(int sample, string key)
    {
        if (GetFormat(sample, key) is not null)
            SetFormat(sample, key, ".");
    }

    /// <summary>Blanks a sample's value, and removes the field if no other sample has one.</summary>
    public void RemoveFormat(int sample, string key)
    {
        int index = KeyIndex(key);
        if (index < 0)
            return;
        BlankFormat(sample, key);
        for (int other = SampleCount - 1; other >= 0; other--)
        {
            if (Value(other, index) is not ([] or [(byte)'.']))
                return;
        }
        for (int column = FormatColumn; column < ColumnCount; column++)
            Set(column, ':', [.. Parts(column, ':').Where((_, i) => i != index)]);
    }

    /// <summary>Adds columns without values, up to this many samples.</summary>
    public void AddSamples(int count)
    {
        int first = ColumnCount;
        if (count <= SampleCount)
            return;
        Array.Resize(ref edits, FirstSampleColumn + count);
        for (int column = first; column < edits.Length; column++)
            edits[column] = Bytes.GetBytes(column == FormatColumn ? "GT" : ".");
    }

    /// <summary>The value of an INFO field: empty for a flag, null where it is absent.</summary>
    public string? GetInfo(string key) => Parts(InfoColumn, ';').Find(field => IsInfo(field, key)) is { } field
        ? field[Math.Min(field.Length, key.Length + 1)..]
        : null;

    /// <summary>
    /// Sets an INFO field in its old place, or else last. An empty value makes a flag, and null removes it.
    /// </summary>
    public void SetInfo(string key, string? value)
    {
        var fields = Parts(InfoColumn, ';');
        int index = fields.FindIndex(field => IsInfo(field, key));
        if (index >= 0)
            fields.RemoveAt(index);
        if (value is not null)
            fields.Insert(index >= 0 ? index : fields.Count, value.Length == 0 ? key : $"{key}={value}");
        Set(InfoColumn, ';', fields);
    }

    /// <summary>Writes the line, with its LF.</summary>
    public void WriteTo(IBufferWriter<byte> output)
    {
        if (edits is null)
            output.Write(Line);
        for (int column = 0; column < edits?.Length; column++)
        {
            if (column > 0)
                output.Write("\t"u8);
            output.Write(Column(column));
        }
        output.Write("\n"u8);
    }

    /// <summary>Lets go of edits that are written: a record that is old would have them outlive a collection.</summary>
    public void DropEdits() => edits = null;

    private static bool IsInfo(string field, string key) =>
        field.StartsWith(key, StringComparison.Ordinal) && (field.Length == key.Length || field[key.Length] == '=');

    private string Text(int column) => Bytes.GetString(Column(column));

    private List<string> Parts(int column, char separator) =>
        Column(column) is [] or [(byte)'.'] ? [] : [.. Text(column).Split(separator)];

    private void Set(int column, char separator, List<string> parts) =>
        (edits ??= new byte[]?[columns])[column] =
            Bytes.GetBytes(parts is [] ? "." : string.Join(separator, parts));

    private void Splice(
        int column, ReadOnlySpan<byte> head, string joint, ReadOnlySpan<char> text, ReadOnlySpan<byte> tail)
    {
        var bytes = new byte[head.Length + joint.Length + text.Length + tail.Length];
        head.CopyTo(bytes);
        Bytes.GetBytes(joint, bytes.AsSpan(head.Length));
        Bytes.GetBytes(text, bytes.AsSpan(head.Length + joint.Length));
        tail.CopyTo(bytes.AsSpan(^tail.Length));
        (edits ??= new byte[]?[columns])[column] = bytes;
    }

    private int KeyIndex(string key)
    {
        var format = ColumnCount > FormatColumn ? Column(FormatColumn) : [];
        int index = 0;
        foreach (var range in format.Split((byte)':'))
        {
            if (Ascii.Equals(format[range], key))
                return index;
            index++;
        }
        return -1;
    }

    private ReadOnlySpan<byte> Value(int sample, int index)
    {
        var values = index >= 0 && sample < SampleCount ? Column(FirstSampleColumn + sample) : [];
        foreach (var range in values.Split((byte)':'))
        {
            if (index-- == 0)
                return values[range];
        }
        return [];
    }

    private int AddKey(string key)
    {
        var keys = Column(FormatColumn);
        // A sample may leave out its last values, so only GT, which must come first, touches the other samples.
        if (key != "GT" && keys is not ([] or [(byte)'.']))
        {
            Splice(FormatColumn, keys, ":", key, []);
            return keys.Count((byte)':') + 1;
        }
        for (int column = FirstSampleColumn; keys is not ([] or [(byte)'.']) && column < ColumnCount; column++)
            Set(column, ':', [".", .. Parts(column, ':')]);
        Set(FormatColumn, ':', [key, .. Parts(FormatColumn, ':')]);
        return 0;
    }
}
