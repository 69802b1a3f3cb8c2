using System.Globalization;
using System.Text;
using Haplotint.Formats;

namespace Haplotint.Evaluation;

/// <summary>A strain without gaps or outer Ns, and the frequency that its header gives, if any.</summary>
internal sealed record StrainSequence(byte[] Bases, double? Frequency)
{
    public int Known { get; } = Bases.Length - Bases.AsSpan().Count((byte)'N');
}

/// <summary>Reads a FASTA file of strains, with <c>freq:F</c> in each header.</summary>
internal static class StrainFile
{
    private const string FrequencyKey = "freq:";

    /// <summary>Whether a file that can be read twice is FASTA.</summary>
    public static bool IsFasta(string path, string name)
    {
        using var unpacked = TextInput.Unpack(path, name);
        if (unpacked.Head.StartsWith("BCF\u0002"u8))
            return false;
        using var lines = new LineReader(TextInput.Decode(unpacked, name), name, CancellationToken.None);
        return lines.TryRead(out var line)
            ? line.TrimStart(" \t"u8)[0] is (byte)'>' or (byte)';'
            : throw new HaplotintException($"{name} is empty. Did the step that made it fail?");
    }

    public static List<StrainSequence> Read(string path, string name, RunContext context)
    {
        var text = TextInput.Decode(TextInput.Unpack(path, name), name);
        using var lines = new LineReader(text, name, context.Cancellation);
        List<(List<byte> Bases, double? Frequency)> records = [];
        while (lines.TryRead(out var line))
        {
            line = line.Trim(" \t"u8);
            if (line[0] == '>')
                records.Add(([], Frequency(Encoding.UTF8.GetString(line), lines)));
            else if (line[0] != ';' && records.Count == 0)
                throw lines.Error("a FASTA file starts with a line like >strain1.");
            else if (line[0] != ';')
                AddBases(line, records[^1].Bases, lines);
        }
        if (records.Count == 0)
            throw new HaplotintException($"{name} holds no strain. Did the step that made it fail?");
        return records.ConvertAll(record =>
            new StrainSequence([.. record.Bases.ToArray().AsSpan().Trim((byte)'N')], record.Frequency));
    }

    private static double? Frequency(string header, LineReader lines)
    {
        int at = header.IndexOf(FrequencyKey, StringComparison.OrdinalIgnoreCase);
        if (at < 0)
            return null;
        string text = header[(at + FrequencyKey.Length)..].TrimStart().Split('|', ' ', '\t', ';', '_')[0].TrimEnd(',');
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value) && value >= 0
            ? value
            : throw lines.Error($"\"{text}\" is no frequency. Write it like freq:0.25.");
    }

    private static void AddBases(ReadOnlySpan<byte> line, List<byte> bases, LineReader lines)
    {
        for (int column = 0; column < line.Length; column++)
        {
            char letter = (char)line[column];
            if (char.IsAsciiLetter(letter))
                bases.Add((byte)(letter is 'U' or 'u' ? 'T' : char.ToUpperInvariant(letter)));
            else if (letter is not ('-' or '.' or ' ' or '\t'))
                throw lines.Error(column + 1, $"{TextInput.Quote(line.Slice(column, 1))} is no base. Is this DNA?");
        }
        if (bases.Count > Limits.ComparedBases)
            throw lines.Error($"a sequence is past the limit of {Limits.ComparedBases:N0} bases for a strain.");
    }
}
