using Haplotint.Graph;

namespace Haplotint.Coloring.Neural.Kernels;

/// <summary>The messages along conflict edges: each vertex takes the mean of ReLU(own + neighbor's other).</summary>
internal static unsafe class EdgeKernels
{
    public static void MeanMessages(Adjacency edges, Matrix own, Matrix other, Matrix means)
    {
        nint width = own.QuadsPerRow;
        fixed (float* owns = own, others = other, results = means)
        {
            for (int v = 0; v < own.Rows; v++)
            {
                var neighbors = edges[v];
                for (nint q = 0, at = v * width; q < width; q++, at++)
                {
                    // ReLU(a + b) is a + max(b, -a), which takes one add out of the loop over edges.
                    Quad floor = default(Quad) - ((Quad*)owns)[at], sum = default;
                    Quad* column = (Quad*)others + q;
                    foreach (int u in neighbors)
                        sum += Quad.Max(floor, column[u * width]);
                    ((Quad*)results)[at] = (sum - floor * neighbors.Length) * (1f / Math.Max(1, neighbors.Length));
                }
            }
        }
    }

    /// <summary>Also divides the gradient of each mean by the degree, which makes it that of one message.</summary>
    public static void OwnGradient(Adjacency edges, Matrix own, Matrix other, Matrix meanGradient, Matrix result)
    {
        nint width = own.QuadsPerRow;
        fixed (float* owns = own, others = other, gradients = meanGradient, results = result)
        {
            for (int v = 0; v < own.Rows; v++)
            {
                var neighbors = edges[v];
                for (nint q = 0, at = v * width; q < width; q++, at++)
                {
                    Quad floor = default(Quad) - ((Quad*)owns)[at], open = default;
                    Quad* column = (Quad*)others + q;
                    foreach (int u in neighbors)
                        open += ((Quad)1).WhereAbove(column[u * width], floor);
                    ((Quad*)results)[at] = open * (((Quad*)gradients)[at] *= 1f / Math.Max(1, neighbors.Length));
                }
            }
        }
    }

    /// <summary>Edges run both ways, so each vertex gathers its gradient from its neighbors, with no scatter.</summary>
    public static void OtherGradient(Adjacency edges, Matrix own, Matrix other, Matrix messageGradient, Matrix result)
    {
        nint width = own.QuadsPerRow;
        fixed (float* owns = own, others = other, gradients = messageGradient, results = result)
        {
            for (int v = 0; v < own.Rows; v++)
            {
                var neighbors = edges[v];
                for (nint q = 0, at = v * width; q < width; q++, at++)
                {
                    Quad floor = default(Quad) - ((Quad*)others)[at], sum = default;
                    Quad* ownColumn = (Quad*)owns + q, gradientColumn = (Quad*)gradients + q;
                    foreach (int u in neighbors)
                        sum += gradientColumn[u * width].WhereAbove(ownColumn[u * width], floor);
                    ((Quad*)results)[at] = sum;
                }
            }
        }
    }
}
