using System.Numerics;

namespace Haplotint.Coloring.Neural.Kernels;

/// <summary>The matrix products of a linear layer, forward and backward.</summary>
internal static unsafe class MatrixKernels
{
    /// <summary>result = left × right, with the one row of <paramref name="bias"/> added to every row.</summary>
    public static void Multiply(Matrix left, Matrix right, Matrix bias, Matrix result) =>
        Product(left, left.Stride, 1, right, bias, 0, result);

    /// <summary>result += left × right.</summary>
    public static void AddProduct(Matrix left, Matrix right, Matrix result) =>
        Product(left, left.Stride, 1, right, result, result.Stride, result);

    /// <summary>result += transpose(left) × right.</summary>
    public static void AddTransposedProduct(Matrix left, Matrix right, Matrix result) =>
        Product(left, 1, left.Stride, right, result, result.Stride, result);

    public static void AddColumnSums(Matrix matrix, Matrix sums)
    {
        var quads = matrix.Quads;
        int width = matrix.QuadsPerRow;
        for (int q = 0; q < width; q++)
        {
            Quad sum = sums.Quads[q];
            for (int at = q; at < quads.Length; at += width)
                sum += quads[at];
            sums.Quads[q] = sum;
        }
    }

    public static void Transpose(Matrix matrix, Matrix result)
    {
        var target = result.Floats;
        for (int row = 0; row < matrix.Rows; row++)
        {
            var source = matrix[row];
            for (int column = 0; column < source.Length; column++)
                target[column * result.Stride + row] = source[column];
        }
    }

    private static void Product(
        Matrix left, nint rowStep, nint innerStep, Matrix right, Matrix start, nint startStep, Matrix result)
    {
        int lanes = Vector<float>.Count;
        var shape = new Shape(rowStep, innerStep, right.Rows, result.Stride / lanes, startStep / lanes);
        fixed (float* a = left, b = right, s = start, c = result)
        {
            for (nint row = 0; row < result.Rows; row += Matrix.TileRows)
            {
                for (int column = 0; column < result.Columns; column += 2 * lanes)
                {
                    var from = (Vector<float>*)(s + row * startStep + column);
                    var to = (Vector<float>*)(c + row * result.Stride + column);
                    if (result.Columns - column > lanes)
                        WideTile(a + row * rowStep, (Vector<float>*)(b + column), from, to, shape);
                    else
                        NarrowTile(a + row * rowStep, (Vector<float>*)(b + column), from, to, shape);
                }
            }
        }
    }

    // Four rows by two vectors: eight independent sums keep two multiply-add units of latency four busy.
    private static void WideTile(float* a, Vector<float>* b, Vector<float>* from, Vector<float>* to, in Shape shape)
    {
        nint row = shape.RowStep, row2 = 2 * row, row3 = 3 * row;
        nint step = shape.InnerStep, width = shape.Width, start = shape.StartStep;
        Vector<float> c00 = from[0], c01 = from[1], c10 = from[start], c11 = from[start + 1];
        Vector<float> c20 = from[2 * start], c21 = from[2 * start + 1];
        Vector<float> c30 = from[3 * start], c31 = from[3 * start + 1];
        for (int inner = shape.Inner; inner > 0; inner--, a += step, b += width)
        {
            Vector<float> b0 = b[0], b1 = b[1], a0 = new(a[0]), a1 = new(a[row]), a2 = new(a[row2]), a3 = new(a[row3]);
            c00 = Vector.MultiplyAddEstimate(a0, b0, c00);
            c01 = Vector.MultiplyAddEstimate(a0, b1, c01);
            c10 = Vector.MultiplyAddEstimate(a1, b0, c10);
            c11 = Vector.MultiplyAddEstimate(a1, b1, c11);
            c20 = Vector.MultiplyAddEstimate(a2, b0, c20);
            c21 = Vector.MultiplyAddEstimate(a2, b1, c21);
            c30 = Vector.MultiplyAddEstimate(a3, b0, c30);
            c31 = Vector.MultiplyAddEstimate(a3, b1, c31);
        }
        (to[0], to[1], to[width], to[width + 1]) = (c00, c01, c10, c11);
        (to[2 * width], to[2 * width + 1], to[3 * width], to[3 * width + 1]) = (c20, c21, c30, c31);
    }

    private static void NarrowTile(float* a, Vector<float>* b, Vector<float>* from, Vector<float>* to, in Shape shape)
    {
        nint row = shape.RowStep, row2 = 2 * row, row3 = 3 * row;
        nint step = shape.InnerStep, width = shape.Width, start = shape.StartStep;
        Vector<float> c0 = from[0], c1 = from[start], c2 = from[2 * start], c3 = from[3 * start];
        for (int inner = shape.Inner; inner > 0; inner--, a += step, b += width)
        {
            c0 = Vector.MultiplyAddEstimate(new(a[0]), *b, c0);
            c1 = Vector.MultiplyAddEstimate(new(a[row]), *b, c1);
            c2 = Vector.MultiplyAddEstimate(new(a[row2]), *b, c2);
            c3 = Vector.MultiplyAddEstimate(new(a[row3]), *b, c3);
        }
        (to[0], to[width], to[2 * width], to[3 * width]) = (c0, c1, c2, c3);
    }

    /// <summary>The left factor's steps count floats; <c>Width</c> and <c>StartStep</c> count vectors.</summary>
    private readonly record struct Shape(nint RowStep, nint InnerStep, int Inner, nint Width, nint StartStep);
}
