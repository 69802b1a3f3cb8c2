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

    // The vectors kept for each base of the pieces, and for each base of the templates.
    private const int Code = 0, Substitution = 1, Insertion = 2, RowSize = 3;
    private const int GapFactor = 1, Deletion = 2, Any = 3, Inserted = 4, ColumnSize = 5;

    private readonly float[] rows = new float[capacity * RowSize * Lanes];
    private readonly float[] columns = new float[capacity * ColumnSize * Lanes];
    private readonly float[] extensions = new float[Lanes];
    private readonly (int Rows, int Result)[] jobs = new (int, int)[Lanes];
    private int count, rowCount, columnCount;

    private static int Lanes => Vector<float>.Count;

    /// <summary>Queues a pair. Its likelihood is in <c>results[result]</c> after the next <see cref="Flush"/>.</summary>
    public void Add(ReadOnlySpan<byte> codes, ReadOnlySpan<byte> bins, in Template template, ErrorProfile errors, int result)
    {
        for (int i = 0; i < codes.Length; i++)
        {
            var row = rows.AsSpan(i * RowSize * Lanes + count, (RowSize - 1) * Lanes + 1);
            // Not Int32BitsToSingle: .NET 10's optimizer turns that of a byte in memory into a load of four bytes.
            MemoryMarshal.Cast<float, int>(row)[Code * Lanes] = codes[i];
            row[Substitution * Lanes] = errors.Substitution[bins[i]];
            row[Insertion * Lanes] = errors.Insertion[bins[i]];
        }
        for (int j = 0; j < template.Codes.Length; j++)
        {
            var column = columns.AsSpan(j * ColumnSize * Lanes + count, (ColumnSize - 1) * Lanes + 1);
            MemoryMarshal.Cast<float, int>(column)[Code * Lanes] = template.Codes[j];
            column[Deletion * Lanes] = errors.Deletion * (column[GapFactor * Lanes] = errors.GapFactor[template.Runs[j]]);
            column[Any * Lanes] = Start;
        }
        extensions[count] = errors.GapExtension;
        (rowCount, columnCount) = (Math.Max(rowCount, codes.Length), Math.Max(columnCount, template.Codes.Length));
        jobs[count++] = (codes.Length, result);
        if (count == Lanes)
            Flush();
    }

    public void Flush()
    {
        var allRows = MemoryMarshal.Cast<float, Vector<float>>(rows.AsSpan());
        var used = MemoryMarshal.Cast<float, Vector<float>>(columns.AsSpan(0, columnCount * ColumnSize * Lanes));
        for (int i = 0; i < rowCount; i++)
        {
            var total = Step(allRows.Slice(i * RowSize, RowSize), used, new Vector<float>(extensions));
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
    private static Vector<float> Step(ReadOnlySpan<Vector<float>> row, Span<Vector<float>> columns, Vector<float> extension)
    {
        var (code, wrong, insertion) = (Vector.AsVectorInt32(row[Code]), row[Substitution], row[Insertion]);
        Vector<float> right = Vector<float>.One - wrong * 3, extendInsertion = extension * InsertedBase;
        Vector<float> diagonal = default, left = default, deleted = default, total = default;
        for (; columns.Length >= ColumnSize; columns = columns[ColumnSize..])
        {
            var agrees = Vector.GreaterThan(code & Vector.AsVectorInt32(columns[Code]), Vector<int>.Zero);
            var matched = diagonal * Vector.ConditionalSelect(Vector.AsVectorSingle(agrees), right, wrong);
            diagonal = columns[Any];
            var inserted = Vector.MultiplyAddEstimate(columns[Inserted], extendInsertion, diagonal * insertion * columns[GapFactor]);
            deleted = Vector.MultiplyAddEstimate(deleted, extension, left * columns[Deletion]);
            left = matched + inserted;
            total += left;
            columns[Inserted] = inserted;
            columns[Any] = left + deleted;
        }
        return total;
    }
}
