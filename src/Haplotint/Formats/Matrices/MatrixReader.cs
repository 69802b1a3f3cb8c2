using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Haplotint.Fragments;

namespace Haplotint.Formats;

/// <summary>Reads a SNP matrix: a row per fragment, and a column per site.</summary>
internal sealed class MatrixReader(LineReader lines, MatrixLayout layout, RunContext context)
{
    private readonly Fields fields = new();
    private readonly List<Call> calls = [];
    private readonly int firstCell = layout.HasRowNames ? 1 : 0;
    private int sites = -1;
    private long firstLine;
    private bool sawZero, sawDash;

    public FragmentInput Read()
    {
        for (int i = 0; i < layout.HeaderLines && lines.TryRead(out var header); i++)
            context.Warn($"{lines.Name}: line {lines.Number} is taken for a header: {TextInput.Quote(header)}.");

        var (fragments, names) = (new FragmentSet.Builder(), new List<string>());
        while (lines.TryRead(out var line))
        {
            if (line[0] == '#' || !line.ContainsAnyExcept(",; \t"u8))
                continue;
            ReadCalls(line);
            fragments.Add(CollectionsMarshal.AsSpan(calls));
            names.Add(layout.HasRowNames
                ? Encoding.UTF8.GetString(fields.Get(line, 0))
                : fragments.Count.ToString(CultureInfo.InvariantCulture));
        }
        return names.Count > 0
            ? new FragmentInput(fragments.Build(sites), names, FragmentFormat.Matrix)
            : throw new HaplotintException($"{lines.Name} holds no fragments. Did the step that made it fail?");
    }

    private void ReadCalls(ReadOnlySpan<byte> line)
    {
        layout.Split(line, fields);
        int width = fields.Count - firstCell;
        if (layout.EndsInSeparator && fields.Get(line, fields.Count - 1).IsEmpty)
            width--;
        if (sites < 0)
            (sites, firstLine) = (width, lines.Number);

        calls.Clear();
        for (int site = 0; site < Math.Min(width, sites); site++)
        {
            var cell = fields.Get(line, firstCell + site);
            int code = MatrixLayout.Code(cell);
            if (code > 0)
                calls.Add(new Call(site, (byte)(code - 1)));
            else if (code != 0 || !sawZero)
                CheckNoCall(cell, code, firstCell + site + 1);
        }
        if (width != sites)
        {
            throw lines.Error(firstCell + Math.Min(width, sites) + 1,
                $"this row has {width} values, but line {firstLine} has {sites}. Every row needs one for each site.");
        }
    }

    private void CheckNoCall(ReadOnlySpan<byte> cell, int code, int column)
    {
        if (code == MatrixLayout.Invalid)
        {
            throw lines.Error(column, $"{TextInput.Quote(cell)} is no allele. A SNP matrix holds 0 for no call, "
                + "and 1 to 4 or A, C, G, T.");
        }
        sawZero |= code == 0;
        sawDash |= code != 0;
        // Other tools code alleles from 0 and mark gaps apart. Reading that as ours would drop every 0 allele.
        if (sawZero && sawDash)
        {
            throw lines.Error(column, "the matrix has both 0 and another mark for no call, so 0 may be an allele. "
                + "Write 0 for no call, and alleles as 1 to 4.");
        }
    }
}
