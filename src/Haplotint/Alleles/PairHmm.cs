using System.Numerics;
using System.Runtime.InteropServices;

namespace Haplotint.Alleles;

/// <summary>
/// The likelihood of pieces of reads given templates, summed over all alignments, a pair in each vector lane.
/// The whole piece is aligned; the template's ends are free.
/// </summary>
internal sealed class PairHmm(int capacity, List<float> results)
{
    // Starting high leaves a float room for the longest piece.
    private const float Start = 1e30f;
    private const float InsertedBase = 0.25f;

    private readonly Row[] rows = new Row[capacity];
    private readonly Column[] columns = new Column[capacity];
    private readonly (int Rows, int Result)[] jobs = new (int, int)[Vector<float>.Count];
    private Vector<float> extension;
    private int count, rowCount, columnCount;

    /// <summary>Queues a pair. Its likelihood is in <c>results[result]</c> after the next <see cref="Flush"/>.</summary>
    public void Add(ReadOnlySpan<byte> codes, ReadOnlySpan<byte> bins, in Template template, ErrorProfile errors, int result)
    {
        int lanes = Vector<float>.Count;
        var rowCells = MemoryMarshal.Cast<Row, float>(rows.AsSpan(0, codes.Length));
        for (int i = 0, at = count; i < codes.Length; i++, at += 3 * lanes)
        {
            rowCells[at] = BitConverter.Int32BitsToSingle(codes[i]);
            rowCells[at + lanes] = errors.Substitution[bins[i]];
            rowCells[at + 2 * lanes] = errors.Insertion[bins[i]];
        }
        var columnCells = MemoryMarshal.Cast<Column, float>(columns.AsSpan(0, template.Codes.Length));
        for (int j = 0, at = count; j < template.Codes.Length; j++, at += 5 * lanes)
        {
            columnCells[at] = BitConverter.Int32BitsToSingle(template.Codes[j]);
            columnCells[at + lanes] = errors.GapFactor[template.Runs[j]];
            columnCells[at + 2 * lanes] = errors.GapFactor[template.Runs[j]] * errors.Deletion;
        }
        extension = extension.WithElement(count, errors.GapExtension);
        (rowCount, columnCount) = (Math.Max(rowCount, codes.Length), Math.Max(columnCount, template.Codes.Length));
        jobs[count++] = (codes.Length, result);
        if (count == lanes)
            Flush();
    }

    public void Flush()
    {
        var used = columns.AsSpan(0, columnCount);
        foreach (ref var column in used)
            column.Any = new Vector<float>(Start);
        for (int i = 0; i < rowCount; i++)
        {
            var total = Step(rows[i], used, extension);
            for (int lane = 0; lane < count; lane++)
            {
                if (jobs[lane].Rows == i + 1)
                    results[jobs[lane].Result] = total[lane];
            }
        }
        // Past the end of a shorter template, code 0 matches nothing.
        used.Clear();
        count = rowCount = columnCount = 0;
    }

    /// <summary>Takes in one base of each piece. Returns the likelihood of the pieces so far.</summary>
    private static Vector<float> Step(Row row, Span<Column> columns, Vector<float> extension)
    {
        Vector<float> agrees = Vector<float>.One - row.Substitution * 3, extendInsertion = extension * InsertedBase;
        Vector<float> diagonal = default, left = default, deleted = default, total = default;
        foreach (ref var column in columns)
        {
            var differs = Vector.Equals(row.Code & column.Code, Vector<int>.Zero);
            var matched = diagonal * Vector.ConditionalSelect(differs, row.Substitution, agrees);
            diagonal = column.Any;
            column.Inserted = Vector.MultiplyAddEstimate(column.Inserted, extendInsertion, diagonal * row.Insertion * column.GapFactor);
            deleted = Vector.MultiplyAddEstimate(deleted, extension, left * column.Deletion);
            left = matched + column.Inserted;
            total += left;
            column.Any = left + deleted;
        }
        return total;
    }

    private readonly record struct Row(Vector<int> Code, Vector<float> Substitution, Vector<float> Insertion);

    private record struct Column(
        Vector<int> Code, Vector<float> GapFactor, Vector<float> Deletion, Vector<float> Any, Vector<float> Inserted);
}
