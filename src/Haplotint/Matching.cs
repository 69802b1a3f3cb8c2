namespace Haplotint;

/// <summary>
/// Pairs the rows of a table with its columns at the least total cost, by shortest augmenting paths (Crouse, 2016).
/// Ties fall as they do in SciPy, so that a script can reproduce a score.
/// </summary>
internal sealed class Matching
{
    public const int None = -1;

    private readonly Func<int, int, double> cost;
    private readonly double[] rowPrice, columnPrice, distance;
    private readonly int[] columnOf, rowOf, cameFrom, columns;

    private Matching(int rowCount, int columnCount, Func<int, int, double> cost)
    {
        this.cost = cost;
        (rowPrice, columnPrice, distance) = (new double[rowCount], new double[columnCount], new double[columnCount]);
        (columnOf, rowOf) = (new int[rowCount], new int[columnCount]);
        (cameFrom, columns) = (new int[columnCount], new int[columnCount]);
        Array.Fill(columnOf, None);
        Array.Fill(rowOf, None);
        for (int row = 0; row < rowCount; row++)
            Add(row);
    }

    /// <summary>The column of each row, or <see cref="None"/> where columns run short.</summary>
    public static int[] Cheapest(int rows, int columns, Func<int, int, double> cost) => rows <= columns
        ? new Matching(rows, columns, cost).columnOf
        : new Matching(columns, rows, (column, row) => cost(row, column)).rowOf;

    private void Add(int row)
    {
        var reached = SearchFreeColumn(row);
        double length = distance[reached[0]];
        rowPrice[row] += length;
        foreach (int column in reached[1..])
        {
            rowPrice[rowOf[column]] += length - distance[column];
            columnPrice[column] -= length - distance[column];
        }
        for (int column = reached[0]; column != None;)
        {
            int moved = rowOf[column] = cameFrom[column];
            (column, columnOf[moved]) = (columnOf[moved], column);
        }
    }

    /// <summary>Dijkstra's search from a row. Gives the columns that it reached, the free one first.</summary>
    private ReadOnlySpan<int> SearchFreeColumn(int row)
    {
        Array.Fill(distance, double.PositiveInfinity);
        for (int i = 0; i < columns.Length; i++)
            columns[i] = columns.Length - 1 - i;
        int open = columns.Length;
        for (double length = 0; row != None; length = distance[columns[open]], row = rowOf[columns[open]])
        {
            int nearest = 0;
            for (int i = 0; i < open; i++)
            {
                int column = columns[i];
                double through = length + cost(row, column) - rowPrice[row] - columnPrice[column];
                if (through < distance[column])
                    (distance[column], cameFrom[column]) = (through, row);
                double least = distance[columns[nearest]];
                if (distance[column] < least || (distance[column] == least && rowOf[column] == None))
                    nearest = i;
            }
            open--;
            (columns[nearest], columns[open]) = (columns[open], columns[nearest]);
        }
        return columns.AsSpan(open);
    }
}
