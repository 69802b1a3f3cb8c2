using System.Buffers;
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

    private readonly byte[] line;
    private readonly int[] ends;
    private readonly string source;
    private byte[]?[]? edits;
    private string[]? alleles;

    /// <summary>A line of at least eight columns, whose first two are already parsed.</summary>
    public VcfRecord(byte[] line, string contig, int start, string source)
    {
        (this.line, Contig, Start, this.source) = (line, contig, start, source);
        ends = new int[line.AsSpan().Count((byte)'\t') + 1];
        int column = 0;
        foreach (var range in line.AsSpan().Split((byte)'\t'))
            ends[column++] = range.End.Value;
    }

    public string Contig { get; }

    /// <summary>The first position of REF, from 0: one less than POS.</summary>
    public int Start { get; }

    /// <summary>One past the last position of REF.</summary>
    public int End => (int)Math.Min(int.MaxValue, (long)Start + Column(3).Length);

    /// <summary>REF and then each ALT, in upper case.</summary>
    public IReadOnlyList<string> Alleles => alleles ??= Column(4) is [(byte)'.']
        ? [Text(3).ToUpperInvariant()]
        : $"{Text(3)},{Text(4)}".ToUpperInvariant().Split(',');

    /// <summary>Whether FILTER is PASS or unset.</summary>
    public bool PassesFilter =>
        Column(FilterColumn) is [] or [(byte)'.'] || Ascii.EqualsIgnoreCase(Column(FilterColumn), "PASS"u8);

    public int ColumnCount => edits?.Length ?? ends.Length;

    public int SampleCount => Math.Max(0, ColumnCount - FirstSampleColumn);

    /// <summary>The file, contig and position, to begin a message with.</summary>
    public string Place => $"{source}, {Contig}:{Start + 1L}";

    /// <summary>A record without samples. <paramref name="alleles"/> starts with REF.</summary>
    public static VcfRecord Create(string contig, int start, IReadOnlyList<string> alleles, string quality = ".")
    {
        string alts = alleles.Count > 1 ? string.Join(',', alleles.Skip(1)) : ".";
        byte[] line = Encoding.UTF8.GetBytes($"{contig}\t{start + 1}\t.\t{alleles[0]}\t{alts}\t{quality}\tPASS\t.");
        return new VcfRecord(line, contig, start, "the variants found");
    }

    /// <summary>Whether an allele is spelled out in bases, and not symbolic, a breakend or <c>*</c>.</summary>
    public static bool IsSequence(string allele) => allele.Length > 0 && allele.All(char.IsAsciiLetter);

    public ReadOnlySpan<byte> Column(int column) =>
        edits?[column] ?? line.AsSpan((column == 0 ? 0 : ends[column - 1] + 1)..ends[column]);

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
    public void SetFormat(int sample, string key, string value)
    {
        AddSamples(sample + 1);
        int index = KeyIndex(key) is >= 0 and var known ? known : AddKey(key);
        var old = Column(FirstSampleColumn + sample) is [_, ..] and var values ? values : "."u8;
        int start = 0, last = 0;
        for (; last < index && old[start..].IndexOf((byte)':') is >= 0 and var colon; last++)
            start += colon + 1;
        int end = last == index && old[start..].IndexOf((byte)':') is >= 0 and var stop ? start + stop : old.Length;
        if (last < index)
            (start, value) = (old.Length, $"{string.Concat(Enumerable.Repeat(":.", index - last - 1))}:{value}");
        edits ??= new byte[]?[ends.Length];
        edits[FirstSampleColumn + sample] = [.. old[..start], .. Bytes.GetBytes(value), .. old[end..]];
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
            output.Write(line);
        for (int column = 0; column < edits?.Length; column++)
        {
            if (column > 0)
                output.Write("\t"u8);
            output.Write(Column(column));
        }
        output.Write("\n"u8);
    }

    private static bool IsInfo(string field, string key) =>
        field.StartsWith(key, StringComparison.Ordinal) && (field.Length == key.Length || field[key.Length] == '=');

    private string Text(int column) => Bytes.GetString(Column(column));

    private List<string> Parts(int column, char separator) =>
        Column(column) is [] or [(byte)'.'] ? [] : [.. Text(column).Split(separator)];

    private void Set(int column, char separator, List<string> parts) =>
        (edits ??= new byte[]?[ends.Length])[column] =
            Bytes.GetBytes(parts is [] ? "." : string.Join(separator, parts));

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
            (edits ??= new byte[]?[ends.Length])[FormatColumn] = [.. keys, (byte)':', .. Bytes.GetBytes(key)];
            return keys.Count((byte)':') + 1;
        }
        for (int column = FirstSampleColumn; keys is not ([] or [(byte)'.']) && column < ColumnCount; column++)
            Set(column, ':', [".", .. Parts(column, ':')]);
        Set(FormatColumn, ':', [key, .. Parts(FormatColumn, ':')]);
        return 0;
    }
}
