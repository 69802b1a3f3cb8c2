using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Haplotint.Alleles;

/// <summary>
/// The likelihood of pieces of reads given templates, summed over all alignments, a pair in each vector lane.
/// The whole piece is aligned; the template's ends are free.
/// </summary>
internal sealed unsafe class PairHmm(List<float> results)
{
    // Starting high leaves a float room for the longest piece.
    private const float Start = 1e30f;
    private const float InsertedBase = 0.25f;

    // Alignments may stray this many diagonals beyond those that the difference in length calls for.
    private const int Band = 3;

    // The vectors kept for each base of the pieces, and for each base of the templates.
    private const int Code = 0, Substitution = 1, Insertion = 2, RowSize = 3;
    private const int InsertionFactor = 1, Deletion = 2, DeletionExtension = 3, Any = 4, Inserted = 5, ColumnSize = 6;

    private readonly float[] extensions = new float[Lanes];
    private readonly (int Rows, int Result)[] jobs = new (int, int)[Lanes];
    private float[] rows = [], columns = [];
    private int count, rowCount, fewestRows, columnCount, lowDiagonal, highDiagonal;

    private static int Lanes => Vector<float>.Count;

    /// <summary>
    /// Queues a pair. Its likelihood is in <c>results[result]</c> after the next <see cref="Flush"/>.
    /// </summary>
    public void Add(
        ReadOnlySpan<byte> codes, ReadOnlySpan<byte> bins, in Template template, ErrorProfile errors, int result)
    {
        if (codes.Length * RowSize * Lanes > rows.Length)
            Array.Resize(ref rows, (codes.Length + codes.Length / 4) * RowSize * Lanes);
        if (template.Codes.Length * ColumnSize * Lanes > columns.Length)
            Array.Resize(ref columns, (template.Codes.Length + template.Codes.Length / 4) * ColumnSize * Lanes);
        fixed (float* allRows = rows, allColumns = columns, wrong = errors.Substitution, inserted = errors.Insertion)
        fixed (GapRates* gaps = errors.Gaps)
        {
            float* row = allRows + count, column = allColumns + count;
            for (int i = 0; i < codes.Length; i++, row += RowSize * Lanes)
            {
                // Not Int32BitsToSingle: .NET 10's optimizer turns that of a byte in memory into a load of four bytes.
                ((int*)row)[Code * Lanes] = codes[i];
                int bin = bins[i] & ErrorProfile.NoQuality;
                row[Substitution * Lanes] = wrong[bin];
                row[Insertion * Lanes] = inserted[bin];
            }
            var (bases, runs) = (template.Codes, template.Runs);
            for (int j = 0; j < bases.Length; j++, column += ColumnSize * Lanes)
            {
                ((int*)column)[Code * Lanes] = bases[j];
                (column[InsertionFactor * Lanes], column[Deletion * Lanes], column[DeletionExtension * Lanes]) =
                    gaps[runs[j]];
            }
        }
        extensions[count] = errors.InsertionExtension * InsertedBase;
        (rowCount, columnCount) = (Math.Max(rowCount, codes.Length), Math.Max(columnCount, template.Codes.Length));
        fewestRows = count == 0 ? codes.Length : Math.Min(fewestRows, codes.Length);
        lowDiagonal = Math.Min(lowDiagonal, template.Codes.Length - codes.Length);
        highDiagonal = Math.Max(highDiagonal, template.Codes.Length - codes.Length);
        jobs[count++] = (codes.Length, result);
        if (count == Lanes)
            Flush();
    }

    public void Flush()
    {
        var allRows = MemoryMarshal.Cast<float, Vector<float>>(rows.AsSpan());
        var used = MemoryMarshal.Cast<float, Vector<float>>(columns.AsSpan(0, columnCount * ColumnSize * Lanes));
        for (int at = 0; at < Math.Min(columnCount, highDiagonal + Band) * ColumnSize; at += ColumnSize)
            used[at + Any] = new Vector<float>(Start);
        var extension = new Vector<float>(extensions);
        for (int i = 0; i < rowCount; i++)
        {
            int to = Math.Min(columnCount, i + highDiagonal + Band + 1);
            int from = Math.Clamp(i + lowDiagonal - Band, 0, to);
            var corner = from > 0 ? used[(from - 1) * ColumnSize + Any] : default;
            var inBand = used[(from * ColumnSize)..(to * ColumnSize)];
            var total = Step(allRows.Slice(i * RowSize, RowSize), inBand, corner, extension);
            for (int lane = 0; lane < count && i + 1 >= fewestRows; lane++)
            {
                if (jobs[lane].Rows == i + 1)
                    results[jobs[lane].Result] = total[lane];
            }
        }
        // Past the end of a shorter template, code 0 matches nothing.
        used.Clear();
        count = rowCount = columnCount = lowDiagonal = highDiagonal = 0;
    }

    /// <summary>Takes in one base of each piece. Returns the likelihood of the pieces so far.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Step(
        ReadOnlySpan<Vector<float>> row, Span<Vector<float>> columns, Vector<float> diagonal, Vector<float> extension)
    {
        var (code, wrong, insertion) = (Vector.AsVectorInt32(row[Code]), row[Substitution], row[Insertion]);
        var right = Vector<float>.One - wrong * 3;
        Vector<float> left = default, deleted = default, total = default;
        for (; columns.Length >= ColumnSize; columns = columns[ColumnSize..])
        {
            var agrees = Vector.GreaterThan(code & Vector.AsVectorInt32(columns[Code]), Vector<int>.Zero);
            var matched = diagonal * Vector.ConditionalSelect(Vector.AsVectorSingle(agrees), right, wrong);
            diagonal = columns[Any];
            var opened = diagonal * insertion * columns[InsertionFactor];
            var inserted = Vector.MultiplyAddEstimate(columns[Inserted], extension, opened);
            deleted = Vector.MultiplyAddEstimate(deleted, columns[DeletionExtension], left * columns[Deletion]);
            left = matched + inserted;
            total += left;
            columns[Inserted] = inserted;
            columns[Any] = left + deleted;
        }
        return total;
    }
}
