using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using Haplotint.Fragments;

namespace Haplotint.Formats;

/// <summary>Reads lines of the form <c>runs name start alleles [start alleles …] [qualities]</c>.</summary>
internal sealed class FragmentFileReader(LineReader lines, RunContext context)
{
    /// <summary>HapCUT2's newer form has a data type, a mate's start and a barcode after the name.</summary>
    private const int LinkFields = 3;

    private static readonly SearchValues<byte> RunCharacters = SearchValues.Create("0123456789-"u8);

    private readonly Fields fields = new();
    private readonly List<Call> calls = [];
    private byte separator;
    private int firstSite = 1;
    private bool? hasQualities;

    /// <summary>Whether most lines have this form, and are not rows of a narrow matrix that look like it.</summary>
    public static bool Recognizes(List<byte[]> sample)
    {
        var fields = new Fields();
        byte separator = SeparatorOf(sample);
        int fitting = 0, others = 0;
        bool unlikeMatrix = false;
        foreach (byte[] line in sample)
        {
            Split(line, fields, separator);
            if (Fits(line, fields))
            {
                fitting++;
                unlikeMatrix |= Enumerable.Range(1, fields.Count - 1)
                    .Any(i => fields.Get(line, i) is not [>= (byte)'0' and <= (byte)'4' or (byte)'-']);
            }
            else if (fields.Count > 2 && Fields.WholeNumber(fields.Get(line, 0)) >= 0)
            {
                others++;
            }
        }
        return unlikeMatrix && fitting >= others;
    }

    public FragmentInput Read(List<byte[]> sample)
    {
        separator = SeparatorOf(sample);
        var (declaredFragments, declaredSites) = ReadPreamble();
        var (fragments, names) = (new FragmentSet.Builder(), new List<string>());
        while (lines.TryRead(out var line))
        {
            if (line[0] == '#' || !line.ContainsAnyExcept(separator))
                continue;
            ReadCalls(line);
            fragments.Add(CollectionsMarshal.AsSpan(calls));
            names.Add(Encoding.UTF8.GetString(fields.Get(line, 1)));
        }
        if (declaredFragments > names.Count + 1)
        {
            throw new HaplotintException($"{lines.Name} announces {declaredFragments} fragments but holds "
                + $"{names.Count}. It is truncated, or its first line is wrong.");
        }
        return new FragmentInput(fragments.Build(declaredSites), names, FragmentFormat.Fragments);
    }

    // Commas and semicolons are also qualities, so they separate only where they follow the count of runs.
    private static byte SeparatorOf(List<byte[]> sample)
    {
        var rest = (sample.FindLast(line => char.IsAsciiDigit((char)line[0])) ?? []).AsSpan().TrimStart("0123456789"u8);
        return rest is [(byte)',' or (byte)';', ..] ? rest[0] : Fields.Blanks;
    }

    // A spreadsheet fills short rows with separators.
    private static void Split(ReadOnlySpan<byte> line, Fields fields, byte separator) =>
        fields.Split(line.TrimEnd(separator), separator, quotes: separator != Fields.Blanks);

    private static bool Fits(ReadOnlySpan<byte> line, Fields fields)
    {
        if (!TryShape(line, fields, out int first, out int end) || end == first)
            return false;
        for (int i = first; i < end; i += 2)
        {
            if (Fields.WholeNumber(fields.Get(line, i)) < 0 || fields.Get(line, i + 1).ContainsAnyExcept(RunCharacters))
                return false;
        }
        return true;
    }

    /// <summary>Finds the fields that hold the runs.</summary>
    private static bool TryShape(ReadOnlySpan<byte> line, Fields fields, out int first, out int end)
    {
        long runs = fields.Count < 2 ? -1 : Fields.WholeNumber(fields.Get(line, 0));
        long spare = fields.Count - 2 - 2 * runs;
        first = spare >= LinkFields ? 2 + LinkFields : 2;
        end = first + 2 * (int)runs;
        return runs >= 0 && spare is 0 or 1 or LinkFields or LinkFields + 1;
    }

    /// <summary>Passes over a title, and reads AltHap's two lines of counts or the first HapCUT's one.</summary>
    private (long Fragments, int Sites) ReadPreamble()
    {
        if (IsTitle(lines.Peek(1)[0]) && lines.TryRead(out var title))
            context.Warn($"{lines.Name}: line {lines.Number} is taken for a title: {TextInput.Quote(title)}.");

        var counts = new List<long>();
        int countLines = 0;
        while (counts.Count < 2 && lines.Peek(1) is [var line])
        {
            Split(line, fields, separator);
            var numbers = Enumerable.Range(0, fields.Count).Select(i => Fields.WholeNumber(fields.Get(line, i)));
            if (counts.Count + fields.Count > 2 || numbers.Any(number => number < 0))
                break;
            counts.AddRange(numbers);
            countLines++;
            lines.TryRead(out _);
        }
        if (counts.Count == 1)
            throw lines.Error("a lone number. AltHap's form has two such lines: the counts of fragments and of sites.");
        firstSite = countLines == 2 ? 0 : 1;
        return counts.Count == 0
            ? (0, 0)
            : (counts[0], counts[1] <= Limits.Sites ? (int)counts[1] : throw TooManySites());
    }

    private bool IsTitle(byte[] line)
    {
        Split(line, fields, separator);
        bool IsNumber(int field) => field < fields.Count && Fields.WholeNumber(fields.Get(line, field)) >= 0;
        return IsNumber(0)
            ? fields.Count > 2 && !Enumerable.Range(1, fields.Count).Any(IsNumber)
            : !IsNumber(2) || !IsNumber(3);
    }

    private void ReadCalls(ReadOnlySpan<byte> line)
    {
        Split(line, fields, separator);
        if (!TryShape(line, fields, out int first, out int end))
        {
            throw lines.Error(
                $"{fields.Count} fields do not fit the count of runs, {TextInput.Quote(fields.Get(line, 0))}. "
                + "Expected: runs name start alleles [start alleles …] qualities.");
        }

        calls.Clear();
        int alleles = 0;
        bool ordered = true;
        for (int i = first; i < end; i += 2)
        {
            long start = Fields.WholeNumber(fields.Get(line, i)) - firstSite;
            var run = fields.Get(line, i + 1);
            if (start < 0)
            {
                throw lines.Error(i + 1, $"{TextInput.Quote(fields.Get(line, i))} is no start. Sites count from 1, or "
                    + "from 0 after two lines with the counts of fragments and sites.");
            }
            if (start + run.Length > Limits.Sites)
                throw TooManySites();
            ordered &= calls.Count == 0 || start > calls[^1].Site;
            AddRun((int)start, run, column: i + 2);
            alleles += run.Length;
        }
        if (alleles > 0)
            CheckQualities(end < fields.Count ? fields.Get(line, end) : [], alleles);
        if (!ordered)
            MateCalls.Merge(calls);
    }

    private void AddRun(int start, ReadOnlySpan<byte> run, int column)
    {
        for (int i = 0; i < run.Length; i++)
        {
            if (char.IsAsciiDigit((char)run[i]))
                calls.Add(new Call(start + i, (byte)(run[i] - '0')));
            else if (run[i] != '-')
                throw lines.Error(column,
                    $"{TextInput.Quote(run)} is no run of alleles. Write each allele as a digit.");
        }
    }

    // The qualities are not used, but they show a line that was cut, or whose leading zeros a spreadsheet dropped.
    private void CheckQualities(ReadOnlySpan<byte> qualities, int alleles)
    {
        hasQualities ??= !qualities.IsEmpty;
        bool expected = hasQualities.Value && lines.LacksLineEnd;
        if ((expected || !qualities.IsEmpty) && qualities.Length != alleles)
            throw lines.Error($"{alleles} alleles but {qualities.Length} qualities. The line is cut short or damaged.");
    }

    private HaplotintException TooManySites() =>
        lines.Error($"past the limit of {Limits.Sites:N0} sites. A start is a variant's number, not its position.");
}
