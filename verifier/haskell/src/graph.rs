//! Strongly connected components.

/// The components of a graph, each after those that it points to, and each in ascending order.
///
/// This is Tarjan's algorithm, without recursion.
pub fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const DONE: usize = usize::MAX;
    // A node's place on `open`, from 1; then the least place that it reaches.
    let mut reach = vec![0; edges.len()];
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for start in 0..edges.len() {
        let mut path = Vec::new();
        let mut next = (reach[start] == 0).then_some(start);
        loop {
            if let Some(node) = next.take() {
                open.push(node);
                reach[node] = open.len();
                path.push((node, open.len(), 0));
            }
            let Some((node, place, edge)) = path.last_mut() else { break };
            match edges[*node].get(*edge) {
                Some(&target) if reach[target] == 0 => next = Some(target),
                Some(&target) => {
                    reach[*node] = reach[*node].min(reach[target]);
                    *edge += 1;
                }
                None => {
                    if reach[*node] == *place {
                        let mut component = open.split_off(*place - 1);
                        component.iter().for_each(|&member| reach[member] = DONE);
                        component.sort_unstable();
                        found.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}

pub(crate) fn is_cyclic(component: &[usize], edges: &[Vec<usize>]) -> bool {
    component.len() > 1 || component.iter().any(|node| edges[*node].contains(node))
}

#[cfg(test)]
mod tests {
    use super::components;

    #[test]
    fn components_come_after_what_they_point_to() {
        let edges = [vec![1], vec![2, 4], vec![1, 3], vec![], vec![4, 3], vec![0]];
        assert_eq!(components(&edges), [vec![3], vec![4], vec![1, 2], vec![0], vec![5]]);
    }
}
